"""A text file is a table if it is delimited and has a header, and otherwise an item a line."""

from collections.abc import Collection

from samewise.formats.column_names import USUAL_NAMES, could_be_names, is_evident_header, known_count
from samewise.formats.decoding import split_lines
from samewise.formats.delimited import choose_delimiter, sample_rows
from samewise.formats.source import FileError, ReadOptions
from samewise.formats.table import Cell, Table

_MOST_TITLE_ROWS = 5


def read_lines(name: str, text: str) -> Table:
    lines = {number: kept for number, line in enumerate(split_lines(text), 1) if (kept := line.strip())}
    if not lines:
        raise FileError(name, "is empty")
    rows: list[list[Cell]] = [[line] for line in lines.values()]
    return Table(name, ["text"], rows, list(lines), "line")


def is_table(name: str, text: str, options: ReadOptions, known: Collection[str]) -> bool:
    """In doubt it is not: reading a table as lines loses nothing, while a false header loses an item."""
    if options.delimiter or options.header_row is not None:
        return True
    delimiter, body = choose_delimiter(name, text, options, known)
    rows = sample_rows(body, delimiter)
    if body != text or (rows and known_count(rows[0], known)):
        return True
    if any(len(row) > 1 and known_count(row[:1], known) for row in rows[:_MOST_TITLE_ROWS]):
        return True
    while rows and sum(map(bool, rows[0])) == 1:  # A title, or a line with no separator.
        rows.pop(0)
    if not rows or sum(len(row) == len(rows[0]) for row in rows) < 0.8 * len(rows):
        return False
    if ", ".join(rows[0]) in body:  # Spaced like prose, or like "Smith, Ann".
        return known_count(rows[0], {*known, *USUAL_NAMES}) > 1
    if known_count(rows[0], known) or is_evident_header(rows[0], rows[1:]):
        return True
    return delimiter == "\t" and len(rows) > 1 and could_be_names(rows[0])
