"""Delimited text as people and spreadsheets save it."""

import pytest

from samewise.formats import FileError, ReadOptions, Upload, read_items, read_labels

CLEAN = "id,name,city\n007,José,Zürich\n12345678901234567890,Ann Lee,\n"
ITEMS = [
    {"id": "007", "name": "José", "city": "Zürich"},
    {"id": "12345678901234567890", "name": "Ann Lee", "city": ""},
]


def read(text, name="people.csv", **options):
    return read_items(Upload(name, text.encode()), ReadOptions(**options)).items


FORMS = {
    "clean": CLEAN,
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "semicolons": CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "pipes": CLEAN.replace(",", "|"),
    "sep line": "sep=^\n" + CLEAN.replace(",", "^"),
    "title": "Customers\n" + CLEAN,
    "padded title": "Customers,,\n,,\n" + CLEAN,
    "title with a comma": "Customers, March 2024\n" + CLEAN.replace(",", ";"),
    "padded title of two cells": "Exported,2024-03-01,\n" + CLEAN,
    "title as wide as the table": "Customers, north, 2024\n" + CLEAN,
    "repeated header": CLEAN.replace("Zürich\n", "Zürich\nid,name,city\n"),
    "zeros kept by a formula": CLEAN.replace("007", '="007"'),
    "blank rows": "\n" + CLEAN.replace("\n", "\n\n , ,\n"),
    "upper-case id": CLEAN.replace("id", "ID"),
    "spaces around cells": CLEAN.replace(",", " , "),
    "spaces around quotes": CLEAN.replace("José", ' "José" '),
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "short row": CLEAN.removesuffix(",\n"),
    "code fence": f"```csv\n{CLEAN}```\n",
    "ctrl-z": CLEAN + "\x1a",
}


@pytest.mark.parametrize("name", ["people.csv", "people.txt", "standard input"])
@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_clean_files_items(form, name):
    assert read(FORMS[form], name) == ITEMS


@pytest.mark.parametrize(
    "title", ["", "Title\n", "Customers\n", "Customers;\n", "Customers\n\n", "Saved, at last\n"]
)
def test_rows_are_numbered_when_there_is_no_id_column(title):
    assert read(title + "who;paid\nAnn;1,5\n\nBob;2,5\n") == [
        {"id": "1", "who": "Ann", "paid": "1,5"},
        {"id": "2", "who": "Bob", "paid": "2,5"},
    ]


@pytest.mark.parametrize("title", ["Customer list\n", "Customers\n\n", "Customer list\nMarch 2024\n"])
def test_a_title_is_told_from_the_header_of_a_single_column(title):
    assert read(title + "name\nAnn\n") == [{"id": "1", "name": "Ann"}]


def test_another_usual_id_column_serves_only_if_its_values_are_distinct():
    assert read("unique_id,n\n7,a\n3,b\n") == [{"id": "7", "n": "a"}, {"id": "3", "n": "b"}]
    assert read("item_id,n\n7,a\n7,b\n")[1] == {"id": "2", "item_id": "7", "n": "b"}


def test_a_named_id_column_displaces_one_called_id_without_losing_it():
    assert read("id,SKU\n1,x\n1,y\n", id_column="sku") == [{"id": "x", "id_2": "1"}, {"id": "y", "id_2": "1"}]


def test_an_empty_id_column_name_numbers_the_rows():
    assert read("id\nx\nx\n", id_column="") == [{"id": "1", "id_2": "x"}, {"id": "2", "id_2": "x"}]


def test_repeated_and_missing_column_names_lose_no_column():
    assert read("id,a,a,,a_2\n1,v,w,x,y\n") == [
        {"id": "1", "a": "v", "a_3": "w", "column_4": "x", "a_2": "y"}
    ]


def test_a_value_spelled_id_is_not_the_header():
    assert [item["lang"] for item in read("name,lang\nAnn,en\nBudi,id\nSari,id\n")] == ["en", "id", "id"]


def test_a_separator_inside_a_few_values_does_not_split_one_column():
    assert [item["name"] for item in read("name\nAnn\nBob; Jr\nCy\n")] == ["Ann", "Bob; Jr", "Cy"]


def test_quotes_that_are_part_of_a_value_are_kept():
    assert read('id\tname\tsize\n1\t"Big" Al\t5"\n') == [{"id": "1", "name": '"Big" Al', "size": '5"'}]


def test_a_cell_may_be_long():
    assert read("id,text\n1," + "x" * 200_000)[0]["text"] == "x" * 200_000


def test_a_file_without_a_header_keeps_its_first_row():
    assert read("1,Ann\n2,Bob\n", header_row=0, id_column="column_1") == [
        {"id": "1", "column_2": "Ann"},
        {"id": "2", "column_2": "Bob"},
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "people.csv: is empty"),
        ("id,name\n\na,x\na,y\n", "row 4: the id 'a' is also on row 3.*--id-column"),
        ("sep=,\nid,name\n,x\n", "row 3: the 'id' cell is empty.*--id-column"),
        ("id,name\n1,Smith, Ann\n2,Lee\n", "row 2: has 3 cells under a header of 2.*--delimiter"),
        ('id,name\n1,Ann\n2,"Bob\n3,Cy\n', r'row 3: a quote \("\) opens a cell'),
        ('id,name\n1,"Ann\n2,"Bob"\n', r'row 2: a quote \("\) opens a cell'),
        ("1,Ann\n2,Bob\n", "row 1: '1', 'Ann' looks like data.*--header-row 0"),
        ("Ann,ann@example.org\nBob,bob@example.org\n", "looks like data"),
        ("Ann,Oslo\nBob,Rome\nCy,Oslo\n", "looks like data"),
        ("who\nAnn|x\nBob|y\n", "could be row 1 .* or row 2"),
        ("<!DOCTYPE html><p>Sign in", "is a web page"),
        ("name\nSmith, Ann\nLee, Bob\n", "could be row 1 .* or row 2 .*--header-row"),
        ("Report,March\nid,who\n1,Ann\n", "could be row 1 .* or row 2 .*--header-row"),
        ("Who,,Where\ngiven,family,city\nAnn,Lee,Oslo\n", "could be row 1 .* or row 2"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_named_with_its_row_and_flag(text, message):
    with pytest.raises(FileError, match=message):
        read(text)


def test_flags_settle_what_was_ambiguous():
    assert read("Report,March\nid,who\n1,Ann\n", header_row=2) == [{"id": "1", "who": "Ann"}]
    assert read("name\nSmith, Ann\n", delimiter="tab") == [{"id": "1", "name": "Smith, Ann"}]


def test_a_small_file_cannot_spread_over_a_huge_table():
    with pytest.raises(FileError, match="remove stray columns"):
        read("id" + "," * 10_000 + "\n" + "x\n" * 10_000)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(FileError, match=r"nothing\.csv: cannot be read"):
        read_items(tmp_path / "nothing.csv")


def test_labels_come_from_a_usual_column_or_the_one_named():
    file = Upload("truth.csv", b"ID;Cluster;kind\n007;1;x\nb;1;y\n")
    assert read_labels(file) == {"007": "1", "b": "1"}
    assert read_labels(file, column="kind") == {"007": "x", "b": "y"}


@pytest.mark.parametrize(
    "lines",
    [
        ["Acme Inc", "Acme, Inc.", 'The "Acme" company'],
        ["Smith, John", "Doe, Jane", "Lee, Ann"],
        ["Hello, how are you?", "Fine, thanks."],
        ["Acme, Inc", "Foo, 12 Main St", "Bar, 7 High St"],
        ["apple", "007", "[draft] pear"],
    ],
)
def test_text_without_a_header_is_an_item_a_line(lines):
    expected = [{"id": str(number), "text": line} for number, line in enumerate(lines, 1)]
    assert read("\r\n\r\n".join(lines), "names.txt") == expected


def test_delimited_text_with_a_header_is_a_table_unless_the_user_says_otherwise():
    text = "pet,age\ncat,3\ndog,11\n"
    assert read(text, "pets.txt")[0] == {"id": "1", "pet": "cat", "age": "3"}
    assert read(text, "pets.txt", format="lines")[0] == {"id": "1", "text": "pet,age"}
