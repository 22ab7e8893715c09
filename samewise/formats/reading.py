"""Any supported file as a table. The user's word settles the format, then the content, then the name."""

import re
from collections.abc import Iterable
from importlib import import_module
from pathlib import PurePath
from typing import Protocol

from samewise.formats.decoding import decode
from samewise.formats.delimited import read_grid
from samewise.formats.header import table_of_grid
from samewise.formats.plain_text import is_table, read_lines
from samewise.formats.records import read_json
from samewise.formats.source import FileError, ReadOptions, Source, Upload, load
from samewise.formats.table import Table, header_key


class _Format(Protocol):
    """A module for a format that names its own columns, so that no header is looked for."""

    def recognises(self, file: Upload) -> bool: ...

    def read(self, file: Upload, options: ReadOptions) -> Table: ...


# Modules of this package, tried first and in this order. A new format takes a module and its name here.
_MODULES = ("parquet",)
_FORMATS: dict[str, _Format] = {name: import_module(f"{__package__}.{name}") for name in _MODULES}
INPUT_FORMATS = ("csv", "xlsx", "json", *_FORMATS, "lines")
_SUFFIXES = {"csv": "csv", "tsv": "csv", "tab": "csv", "json": "json", "jsonl": "json", "ndjson": "json"}
_JSON_START = re.compile(r'\s*+(?:\[\s*+[{"\]]|\{\s*+")')
_MARKUP_START = re.compile(r"\s*+<(?:!doctype|html|\?xml|table)\b", re.IGNORECASE)
_UNREADABLE = {
    b"\xd0\xcf\x11\xe0": "is an old .xls workbook or has a password; save it as a plain .xlsx or as CSV",
    b"\x1f\x8b": "is compressed with gzip; unpack it first",
    b"%PDF-": "is a PDF document, not a table",
    b"\x89PNG": "is one image; give the folder that holds the images",
    b"\xff\xd8\xff": "is one image; give the folder that holds the images",
    b"\x93NUMPY": "is a NumPy matrix; give a file of items, and this one with --vectors",
}


def read_table(
    source: Source, options: ReadOptions, known_names: Iterable[str | None], may_be_lines: bool = False
) -> Table:
    """`known_names` are the columns that the caller will look for. They help to find the header."""
    file = load(source)
    known = {header_key(name) for name in known_names if name}
    if options.format not in (None, *INPUT_FORMATS):
        raise FileError(file.name, f"{options.flag('format')} takes one of {', '.join(INPUT_FORMATS)}")
    file_format = options.format or _binary_format(file)
    if file_format in _FORMATS:
        return _FORMATS[file_format].read(file, options)
    if file_format == "xlsx":
        from samewise.formats.workbook import read_workbook  # openpyxl is slow to import.

        return table_of_grid(read_workbook(file, options, known), options, known)
    text = decode(file, options)
    file_format = file_format or _text_format(file.name, text)
    if file_format is None and may_be_lines and not is_table(file.name, text, options, known):
        file_format = "lines"
    if file_format == "json":
        return read_json(file.name, text)
    if file_format == "lines":
        return read_lines(file.name, text)
    return table_of_grid(read_grid(file.name, text, options, known), options, known)


def _suffix(name: str) -> str:
    return PurePath(name).suffix.lower().removeprefix(".")


def _binary_format(file: Upload) -> str | None:
    for name, candidate in _FORMATS.items():
        if candidate.recognises(file):
            return name
    for signature, cause in _UNREADABLE.items():
        if file.data.startswith(signature):
            raise FileError(file.name, cause)
    return "xlsx" if file.data.startswith(b"PK\x03\x04") else None


def _text_format(name: str, text: str) -> str | None:
    if _JSON_START.match(text):
        return "json"
    if _MARKUP_START.match(text):
        raise FileError(
            name, "is a web page or XML, not a table; open it in a spreadsheet and save it as CSV"
        )
    return _SUFFIXES.get(_suffix(name))
