"""Two made-up lists of people. The first four of each are the same, in another order."""

import csv
import io

CRM = """id,Name,Tel,Town,Updated
1,Ada Quill,020 7946 0011,Leeds,2024-03-01
2,Bram Otter,020 7946 0422,Bath,2024-01-15
3,Cleo Marsh,020 7946 0733,York,2023-07-09
4,=Dara Finch,020 7946 0944,Hull,2022-11-30
5,Emil Stroud,020 7946 0255,Derby,2021-05-05
"""
BILLING = """id;c1;c2;c3;c4;c5
1;York;Marsh;02079460733;Cleo;12,50
2;Leeds;Quill;02079460011;Ada;99,00
3;Hull;Finch;02079460944;=Dara;7,25
4;Bath;Otter;02079460422;Bram;40,00
5;Wells;Yarrow;01632960866;Fern;18,75
"""
PARTNERS = {("1", "2"), ("2", "4"), ("3", "1"), ("4", "3")}
SAME_COLUMNS = [["Name", "c4+c2"], ["Tel", "c3"], ["Town", "c1"], ["Updated"], ["c5"]]
ANSWERS = [(f"crm:{left}", f"billing:{right}", 1) for left, right in sorted(PARTNERS)]


def rows_of(text, delimiter=","):
    return list(csv.DictReader(io.StringIO(text), delimiter=delimiter))


def both():
    return {"crm": rows_of(CRM), "billing": rows_of(BILLING, ";")}
