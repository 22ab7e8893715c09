"""Excel workbooks, written with openpyxl so that text stays text."""

import json
import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from samewise.formats.source import FileError
from samewise.formats.table import Cell

CREATOR = "samewise"
SHEET_ROWS = 1_048_576
_CELL_CHARACTERS = 32_767
_SHOWN_DIGITS = 15
_CHUNK_BYTES = 1 << 16
_ADVICE = "export CSV or JSON Lines instead"

# XML cannot hold most control characters, so the format spells them _x0001_.
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")
_SPELLED = re.compile(r"_x(00[01][0-9A-Fa-f]|005[Ff]|FFF[EF])_")


def escape(text: str) -> str:
    return _UNWRITABLE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)


def unescape(text: str) -> str:
    return _SPELLED.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text


class WorkbookWriter:
    """Rows wait on disk, and all the slow work is in `close`, which a server can run in a thread."""

    def __init__(self, columns: Sequence[str]) -> None:
        self._waiting = tempfile.TemporaryFile("w+", encoding="ascii")  # noqa: SIM115
        self._count = 0
        self.write([columns])

    def write(self, rows: Iterable[Sequence[Cell]]) -> bytes:
        for row in rows:
            self._count += 1
            if self._count > SHEET_ROWS:
                raise FileError("xlsx", f"a sheet holds at most {SHEET_ROWS:,} rows; {_ADVICE}")
            self._waiting.write(json.dumps([self._storable(cell) for cell in row]) + "\n")
        return b""

    def close(self) -> Iterator[bytes]:
        from openpyxl import Workbook

        book = Workbook(write_only=True)
        book.properties.creator = CREATOR
        sheet = book.create_sheet(CREATOR)
        sheet.freeze_panes = "A2"
        with self._waiting, tempfile.TemporaryFile() as packed:
            self._waiting.seek(0)
            for line in self._waiting:
                sheet.append([_inert(sheet, cell) for cell in json.loads(line)])
            book.save(packed)
            packed.seek(0)
            while chunk := packed.read(_CHUNK_BYTES):
                yield chunk

    def _storable(self, cell: Cell) -> Cell:
        if isinstance(cell, int | float) and float(f"{cell:.{_SHOWN_DIGITS}g}") != cell:
            return str(cell)  # A spreadsheet would round it.
        if not isinstance(cell, str):
            return cell
        text = escape(cell)
        if len(text) > _CELL_CHARACTERS:
            cause = f"a cell holds at most {_CELL_CHARACTERS:,} characters; {_ADVICE}"
            raise FileError("xlsx", cause, f"row {self._count}")
        return text or None


def _inert(sheet: Any, value: Cell) -> object:
    """openpyxl would store "=1+1" as a formula and "#N/A" as an error."""
    if not (isinstance(value, str) and value[0] in "=#+-@"):
        return value
    from openpyxl.cell import WriteOnlyCell

    cell = WriteOnlyCell(sheet, value)
    cell.data_type = "s"
    cell.quotePrefix = True  # It stays text when someone edits it, too.
    return cell
