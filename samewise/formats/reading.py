"""Any supported file as a table: the format is told by the user, the content or the name, in that order."""

import re
from collections.abc import Iterable
from pathlib import PurePath

from samewise.formats.decoding import decode
from samewise.formats.delimited import read_grid
from samewise.formats.header import table_of_grid
from samewise.formats.records import read_json
from samewise.formats.source import FileError, ReadOptions, Source, load
from samewise.formats.table import Table, header_key

INPUT_FORMATS = ("csv", "json")
_SUFFIXES = {
    ".csv": "csv",
    ".tsv": "csv",
    ".tab": "csv",
    ".json": "json",
    ".jsonl": "json",
    ".ndjson": "json",
}
_JSON_START = re.compile(r'\s*(?:\[\s*[{"\]]|\{\s*")')


def read_table(source: Source, options: ReadOptions, known_names: Iterable[str | None]) -> Table:
    """`known_names` are the columns that the caller will look for. They help to find the header."""
    file = load(source)
    known = {header_key(name) for name in known_names if name}
    if options.format not in (None, *INPUT_FORMATS):
        raise FileError(file.name, f"{options.flag('format')} takes one of {', '.join(INPUT_FORMATS)}")
    text = decode(file, options)
    kind = options.format or _SUFFIXES.get(PurePath(file.name).suffix.lower())
    if kind == "json" or (kind is None and _JSON_START.match(text)):
        return read_json(file.name, text)
    return table_of_grid(read_grid(file.name, text, options, known), options, known)
