"""Users' files, in and out. Everything that reads or writes one goes through here."""

from samewise.formats.answer_columns import ANSWER_COLUMNS
from samewise.formats.answers import RecordedAnswer, read_answers
from samewise.formats.clustered import ClusteredRows, representatives
from samewise.formats.items import Items, read_items, read_labels
from samewise.formats.source import FileError, ReadOptions, Source, Upload
from samewise.formats.table import Cell
from samewise.formats.writers import MEDIA_TYPES, row_writer, write_rows

__all__ = [
    "ANSWER_COLUMNS",
    "MEDIA_TYPES",
    "Cell",
    "ClusteredRows",
    "FileError",
    "Items",
    "ReadOptions",
    "RecordedAnswer",
    "Source",
    "Upload",
    "read_answers",
    "read_items",
    "read_labels",
    "representatives",
    "row_writer",
    "write_rows",
]
