import datetime
import io

import pytest
from openpyxl import Workbook, load_workbook

from samewise.formats import FileError, ReadOptions, Upload, read_answers, read_items, row_writer, write_rows


def book_of(**sheets):
    book = Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return book


def saved(book):
    stream = io.BytesIO()
    book.save(stream)
    return Upload("book.xlsx", stream.getvalue())


def test_a_sheet_is_read_as_it_is_shown():
    rows = [
        ["Customers"],
        [],
        [None, "ID", "name", "born"],
        [None, 7, "Ann ", datetime.date(2001, 2, 3)],
        [None, 8.0, "=1+1"],
    ]
    book = book_of(people=rows)
    book["people"]["B4"].number_format = "000"
    assert read_items(saved(book)).items == [
        {"id": "007", "name": "Ann", "born": "2001-02-03"},
        {"id": "8", "name": "=1+1", "born": ""},
    ]


def test_the_sheet_with_the_wanted_columns_is_chosen():
    file = saved(
        book_of(notes=[["Read me"]], people=[["id"], ["a"]], said=[["left", "right", "same"], [1, 2, True]])
    )
    assert read_items(file).items == [{"id": "a"}]
    assert [answer[:3] for answer in read_answers(file)] == [("1", "2", 1)]


def test_two_likely_sheets_need_the_flag():
    file = saved(book_of(old=[["id"], ["a"]], new=[["id"], ["b"]]))
    with pytest.raises(FileError, match=r"several sheets \('old', 'new'\).*--sheet"):
        read_items(file)
    assert read_items(file, ReadOptions(sheet="NEW")).items == [{"id": "b"}]
    with pytest.raises(FileError, match="has no sheet 'newer'"):
        read_items(file, ReadOptions(sheet="newer"))


def test_a_workbook_is_limited_by_its_unpacked_size():
    file = saved(book_of(people=[["text"], *([f"{n}" + "x" * 30_000] for n in range(40))]))
    assert len(file.data) < 20_000
    with pytest.raises(FileError, match="limit of 1 MiB"):
        read_items(file, ReadOptions(most_unpacked_bytes=2**20))


def test_a_cut_off_workbook_is_refused():
    with pytest.raises(FileError, match="not a readable xlsx workbook"):
        read_items(Upload("book.xlsx", saved(book_of(people=[["id"]])).data[:-50]))


def test_text_is_written_as_text_and_numbers_as_numbers(tmp_path):
    write_rows(tmp_path / "out.xlsx", ["=a", "b", "c", "d"], [["=1+1", "#N/A", "007", -0.5]])
    header, row = load_workbook(tmp_path / "out.xlsx").active.rows
    assert [(cell.value, cell.data_type) for cell in (header[0], *row)] == [
        ("=a", "s"),
        ("=1+1", "s"),
        ("#N/A", "s"),
        ("007", "s"),
        (-0.5, "n"),
    ]


def test_text_too_long_for_a_cell_is_refused_rather_than_cut():
    with pytest.raises(FileError, match="row 2: a cell holds at most 32,767"):
        row_writer("xlsx", ["text"]).write([["x" * 40_000]])
