"""Excel workbooks, written with openpyxl so that text stays text."""

import json
import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, cycle
from typing import Any

from samewise.formats.source import FileError
from samewise.formats.table import Cell

CREATOR = "samewise"
GROUPED_SHEET = "duplicates"
SHEET_ROWS = 1_048_576
_CELL_CHARACTERS = 32_767
_SHOWN_DIGITS = 15
_CHUNK_BYTES = 1 << 16
_TINTS = ("DDEBF7", "FFF2CC", "E2EFDA", "FCE4D6", "E4DFEC")
_ADVICE = "export CSV or JSON Lines instead"

# XML cannot hold most control characters, so the format spells them _x0001_.
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")
_SPELLED = re.compile(r"_x(00[01][0-9A-Fa-f]|005[Ff]|FFF[EF])_")


def escape(text: str) -> str:
    return _UNWRITABLE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)


def unescape(text: str) -> str:
    return _SPELLED.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text


class WorkbookWriter:
    """Rows wait on disk, and all the slow work is in `close`, which a server can run in a thread.

    With a `cluster_column`, the rows keep their order, and that cell is tinted where rows share it. A second
    sheet has those rows once more, cluster by cluster.
    """

    def __init__(self, columns: Sequence[str], cluster_column: int | None = None) -> None:
        self._waiting = tempfile.TemporaryFile()  # noqa: SIM115
        self._count = self._size = 0
        self._cluster_column = cluster_column
        self._offsets: dict[Cell, list[int]] = {}  # Where each cluster's rows wait.
        self.write([columns])

    def write(self, rows: Iterable[Sequence[Cell]]) -> bytes:
        for row in rows:
            self._count += 1
            if self._count > SHEET_ROWS:
                raise FileError("xlsx", f"a sheet holds at most {SHEET_ROWS:,} rows; {_ADVICE}")
            cells = [self._storable(cell) for cell in row]
            if self._cluster_column is not None:
                self._offsets.setdefault(cells[self._cluster_column], []).append(self._size)
            self._size += self._waiting.write(json.dumps(cells).encode() + b"\n")
        return b""

    def close(self) -> Iterator[bytes]:
        from openpyxl import Workbook
        from openpyxl.styles import PatternFill

        fills = cycle([PatternFill("solid", fgColor=tint) for tint in _TINTS])
        fill_of = {cluster: next(fills) for cluster, rows in self._offsets.items() if len(rows) > 1}
        book = Workbook(write_only=True)
        book.properties.creator = CREATOR
        sheet = book.create_sheet(CREATOR)
        sheet.freeze_panes = "A2"
        with self._waiting, tempfile.TemporaryFile() as packed:
            self._waiting.seek(0)
            for line in self._waiting:
                row, at = json.loads(line), self._cluster_column
                cells = [_inert(sheet, cell) for cell in row]
                if at is not None and row[at] in fill_of:
                    cells[at] = _inert(sheet, row[at], fill_of[row[at]])
                sheet.append(cells)
            if fill_of:
                self._write_grouped(book.create_sheet(GROUPED_SHEET), fill_of)
            book.save(packed)
            packed.seek(0)
            while chunk := packed.read(_CHUNK_BYTES):
                yield chunk

    def _write_grouped(self, sheet: Any, fill_of: dict[Cell, Any]) -> None:
        sheet.freeze_panes = "A2"
        rows = ((offset, fill) for cluster, fill in fill_of.items() for offset in self._offsets[cluster])
        for offset, fill in chain([(0, None)], rows):
            self._waiting.seek(offset)
            sheet.append([_inert(sheet, cell, fill) for cell in json.loads(self._waiting.readline())])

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


def _inert(sheet: Any, value: Cell, fill: Any = None) -> object:
    """openpyxl would store "=1+1" as a formula and "#N/A" as an error."""
    is_risky = isinstance(value, str) and value[0] in "=#+-@"
    if not is_risky and fill is None:
        return value
    from openpyxl.cell import WriteOnlyCell

    cell = WriteOnlyCell(sheet, value)
    if is_risky:
        cell.data_type = "s"
        cell.quotePrefix = True  # It stays text when someone edits it, too.
    if fill is not None:
        cell.fill = fill
    return cell
