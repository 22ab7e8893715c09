"""Excel workbooks, read with openpyxl."""

import io
import re
import warnings
import zipfile
from collections.abc import Collection, Iterator
from itertools import islice
from typing import Any

from openpyxl import load_workbook
from openpyxl.cell.read_only import EMPTY_CELL

from samewise.formats.column_names import known_count
from samewise.formats.header import Grid
from samewise.formats.source import FileError, ReadOptions, Upload
from samewise.formats.table import Cell, cell_of, check_padding, listed
from samewise.formats.workbook_writer import CREATOR, GROUPED_SHEET, SHEET_ROWS, unescape

_FIRST_ROWS = 30
_ZERO_PADDED = re.compile(r"00+")


def read_workbook(file: Upload, options: ReadOptions, known: Collection[str]) -> Grid:
    try:
        with warnings.catch_warnings(action="ignore"):  # About styles and extensions, which hold no values.
            _check_archive(file, options)
            book = load_workbook(io.BytesIO(file.data), read_only=True, data_only=True, keep_links=False)
            sheet = _chosen_sheet(file.name, book, options, known)
            # Our own export is read as it is. Elsewhere, spaces around a value are slips.
            return _grid(file, sheet, trim=book.properties.creator != CREATOR)
    except FileError:
        raise
    except Exception as error:  # openpyxl has no error of its own: a broken part fails wherever it is parsed.
        raise FileError(file.name, f"is not a readable xlsx workbook ({error})") from error


def _check_archive(file: Upload, options: ReadOptions) -> None:
    """zipfile stops at a member's declared size, so the declared sizes bound what is unpacked."""
    with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
        options.check_unpacked(file.name, sum(member.file_size for member in archive.infolist()))
        if "[Content_Types].xml" not in archive.namelist():
            raise FileError(file.name, "is a zip archive but no xlsx workbook; unpack it, or save it as xlsx")


def _chosen_sheet(name: str, book: Any, options: ReadOptions, known: Collection[str]) -> Any:
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # Some programs declare a wrong size, which would cut the sheet short.
    if options.sheet is not None:
        return _named_sheet(name, book.worksheets, options.sheet)
    if book.sheetnames == [CREATOR, GROUPED_SHEET]:  # Our export, whose second sheet repeats rows.
        return book[CREATOR]
    tops = {
        sheet: [
            row
            for row in islice(sheet.iter_rows(values_only=True), _FIRST_ROWS)
            if any(cell is not None for cell in row)
        ]
        for sheet in book.worksheets
        if sheet.sheet_state == "visible"
    }
    filled = [sheet for sheet, rows in tops.items() if rows] or book.worksheets[:1]
    fitting = [sheet for sheet in filled if any(known_count(row, known) for row in tops.get(sheet, ()))]
    if len(fitting or filled) > 1:
        titles = listed([sheet.title for sheet in filled])
        raise FileError(name, f"has several sheets ({titles}); choose one with {options.flag('sheet')}")
    return (fitting or filled)[0]


def _named_sheet(name: str, sheets: list[Any], wanted: str) -> Any:
    by_name = {str(number): sheet for number, sheet in enumerate(sheets, 1)}
    by_name |= {sheet.title.casefold(): sheet for sheet in sheets}
    if wanted.casefold() not in by_name:
        raise FileError(name, f"has no sheet {wanted!r}; it has {listed([sheet.title for sheet in sheets])}")
    return by_name[wanted.casefold()]


def _grid(file: Upload, sheet: Any, trim: bool) -> Grid:
    rows: dict[int, list[Cell]] = {}
    valueless = set()
    for position, cells in _numbered_rows(file.name, sheet):
        rows[position] = [_value(cell, trim) for cell in cells]
        valueless |= {(position, at) for at, cell in enumerate(cells) if _is_valueless(cell)}
    if valueless:
        # A workbook that no spreadsheet program has saved holds formulas without results. Keep their text.
        formulas = load_workbook(io.BytesIO(file.data), read_only=True, keep_links=False)[sheet.title]
        formulas.reset_dimensions()
        for position, cells in _numbered_rows(file.name, formulas):
            for at, cell in enumerate(cells):
                if (position, at) in valueless and isinstance(cell.value, str):
                    rows[position][at] = cell.value
    kept = {position: row for position, row in rows.items() if any(cell != "" for cell in row)}
    return Grid(file.name, list(kept.values()), list(kept))


def _numbered_rows(name: str, sheet: Any) -> Iterator[tuple[int, tuple[Any, ...]]]:
    spanned = stored = 0
    for position, cells in enumerate(sheet.iter_rows(), 1):
        if position > SHEET_ROWS:
            raise FileError(name, f"has more than the {SHEET_ROWS:,} rows that a sheet can hold")
        if cells:
            spanned += len(cells)
            stored += sum(cell is not EMPTY_CELL for cell in cells)
            check_padding(name, spanned, stored)
            yield position, cells


def _is_valueless(cell: Any) -> bool:
    return cell.value is None and cell is not EMPTY_CELL and cell.data_type == "n"


def _value(cell: Any, trim: bool) -> Cell:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, str):
        return unescape(value).strip() if trim else unescape(value)
    if type(value) is int and value >= 0 and _ZERO_PADDED.fullmatch(cell.number_format):
        return str(value).zfill(len(cell.number_format))  # 7 shown as 007 is 007.
    return cell_of(value)
