"""Rows to bytes, a batch at a time, so that no export has to fit in memory."""

import json
import re
import secrets
import shutil
import sys
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Protocol

from samewise.formats.formulas import guard
from samewise.formats.source import FileError
from samewise.formats.table import Cell, text_of
from samewise.formats.workbook_writer import WorkbookWriter

MEDIA_TYPES = {
    "csv": "text/csv",
    "jsonl": "application/x-ndjson",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
_SUFFIXES = {".csv": "csv", ".jsonl": "jsonl", ".ndjson": "jsonl", ".xlsx": "xlsx"}
_MISLEADING_SUFFIXES = (".json", ".parquet", ".tsv", ".xls", ".ods")
_BATCH_ROWS = 2000
# Other separators and outer spaces are quoted too, so that no reader that guesses can take them amiss.
_NEEDS_QUOTES = re.compile(r'[,;|"\t\r\n]|\A[\s\ufeff]|[\s\x1a]\Z')


class RowWriter(Protocol):
    def write(self, rows: Iterable[Sequence[Cell]]) -> bytes:
        """Take more rows, and give the bytes that are ready."""

    def close(self) -> Iterator[bytes]:
        """The rest of the file."""


class _CsvWriter:
    def __init__(self, columns: Sequence[str], guard_formulas: bool) -> None:
        self._guard_formulas = guard_formulas
        self._header = self._line(columns)

    def write(self, rows: Iterable[Sequence[Cell]]) -> bytes:
        header, self._header = self._header, ""
        return (header + "".join(map(self._line, rows))).encode()

    def close(self) -> Iterator[bytes]:
        if self._header:
            yield self.write([])

    def _line(self, row: Sequence[Cell]) -> str:
        return ",".join(map(self._cell, row)) + "\n"

    def _cell(self, cell: Cell) -> str:
        if not isinstance(cell, str):
            return text_of(cell)
        if cell.isalnum():
            return cell
        text = guard(cell) if self._guard_formulas else cell
        return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


class _JsonLinesWriter:
    def __init__(self, columns: Sequence[str]) -> None:
        self._columns = columns
        self._encode = json.JSONEncoder(ensure_ascii=False).encode

    def write(self, rows: Iterable[Sequence[Cell]]) -> bytes:
        return "".join(
            self._encode(dict(zip(self._columns, row, strict=True))) + "\n" for row in rows
        ).encode()

    def close(self) -> Iterator[bytes]:
        return iter(())


def row_writer(
    file_format: str, columns: Sequence[str], guard_formulas: bool = True, grouped: bool = False
) -> RowWriter:
    """A workbook that is `grouped` shows which rows have one `cluster_id`."""
    if file_format == "csv":
        return _CsvWriter(columns, guard_formulas)
    if file_format == "jsonl":
        return _JsonLinesWriter(columns)
    if file_format == "xlsx":
        return WorkbookWriter(columns, columns.index("cluster_id") if grouped else None)
    raise ValueError(f"the format is one of {', '.join(MEDIA_TYPES)}, not {file_format!r}")


def output_format(target: Path | None) -> str:
    suffix = target.suffix.lower() if target else ""
    if suffix in _MISLEADING_SUFFIXES:
        raise FileError(str(target), "name it .csv, .jsonl or .xlsx, or choose what it holds with --format")
    return _SUFFIXES.get(suffix, "csv")


def write_rows(
    target: Path | None,
    columns: Sequence[str],
    rows: Iterable[Sequence[Cell]],
    file_format: str | None = None,
    guard_formulas: bool = True,
    grouped: bool = False,
) -> None:
    """Write to a file, or to standard output for None or "-"."""
    writer = row_writer(file_format or output_format(target), columns, guard_formulas, grouped)
    write_chunks(target, _chunks(writer, iter(rows)))


def write_chunks(target: Path | None, chunks: Iterable[bytes]) -> None:
    if target is None or str(target) == "-":
        sys.stdout.buffer.writelines(chunks)
        sys.stdout.buffer.flush()
        return
    try:
        if target.exists() and not target.is_file():  # A pipe or a device cannot be replaced.
            with target.open("wb") as stream:
                stream.writelines(chunks)
        else:
            _replace(target.resolve(), chunks)
    except OSError as error:
        raise FileError(str(target), f"cannot be written ({error.strerror or error})") from error


def _replace(target: Path, chunks: Iterable[bytes]) -> None:
    """An export that fails halfway leaves the earlier file as it was."""
    partial = target.with_name(f".samewise-{secrets.token_hex(4)}.partial")
    try:
        with partial.open("xb") as stream:
            if target.exists():
                shutil.copymode(target, partial)
            stream.writelines(chunks)
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)


def _chunks(writer: RowWriter, rows: Iterator[Sequence[Cell]]) -> Iterator[bytes]:
    while batch := list(islice(rows, _BATCH_ROWS)):
        yield writer.write(batch)
    yield from writer.close()
