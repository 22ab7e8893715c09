"""CSV and its relatives: finding the separator and splitting text into cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Collection
from itertools import islice
from typing import cast

from samewise.formats.column_names import known_count
from samewise.formats.formulas import unguard
from samewise.formats.header import SAMPLE_ROWS, Grid
from samewise.formats.source import FileError, ReadOptions
from samewise.formats.table import Cell

# In a tie the rarer character wins: commas also occur inside values, as decimal commas do.
_DELIMITERS = "\t;|,"
_SAMPLE_CHARACTERS = 100_000
_SEP_LINE = re.compile(r'"?sep=(.)"?[,;\t ]*(?=[\r\n]|\Z)', re.IGNORECASE)
_QUOTED = '"[^"]*+(?:""[^"]*+)*+"'
_SPACES = " \xa0"

# The module's default refuses a cell above 128 KiB, and the limit cannot be set for one reader alone.
csv.field_size_limit(max(csv.field_size_limit(), 2**31 - 1))


def read_grid(name: str, text: str, options: ReadOptions, known: Collection[str]) -> Grid:
    delimiter, text = choose_delimiter(name, text, options, known)
    text = _without_padding(text, delimiter)
    try:
        return _split(name, text, delimiter)
    except FileError:
        return _split(name, _with_quotes_escaped(text, delimiter), delimiter)


def _split(name: str, text: str, delimiter: str) -> Grid:
    guarded = "'" in text or '="' in text
    rows: list[list[str]] = []
    positions: list[int] = []
    position = 0
    # Unless it is strict, the reader lets one unclosed quote swallow the rest of the file.
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, strict=True)
    try:
        for position, row in enumerate(reader, 1):
            if any(row):
                rows.append([unguard(cell) if cell[:1] in "'=" else cell for cell in row] if guarded else row)
                positions.append(position)
    except csv.Error:
        cause = 'a quote (") opens a cell and none closes it; double any quote that belongs to the value'
        raise FileError(name, cause, f"row {position + 1}") from None
    return Grid(name, cast(list[list[Cell]], rows), positions)


def choose_delimiter(name: str, text: str, options: ReadOptions, known: Collection[str]) -> tuple[str, str]:
    """The separator, and the text with any `sep=` line blanked so that row numbers hold."""
    declared = _SEP_LINE.match(text)
    if declared:
        text = text[declared.end() :]
    delimiter = options.delimiter or (declared[1] if declared else _likeliest_delimiter(name, text, known))
    delimiter = {"tab": "\t", "\\t": "\t"}.get(delimiter.lower(), delimiter)
    if len(delimiter) != 1 or delimiter in '"\r\n':
        raise FileError(name, f"{options.flag('delimiter')} takes one character or 'tab', not {delimiter!r}")
    return delimiter, text


def sample_rows(text: str, delimiter: str) -> list[list[str]]:
    sample = io.StringIO(text[:_SAMPLE_CHARACTERS], newline="")
    reader = csv.reader(sample, delimiter=delimiter, skipinitialspace=True)
    return list(islice((row for row in reader if any(map(str.strip, row))), SAMPLE_ROWS))


def _likeliest_delimiter(name: str, text: str, known: Collection[str]) -> str:
    usual = "\t" if name.lower().endswith((".tsv", ".tab")) else ","
    scores = {delimiter: _fit(sample_rows(text, delimiter), known) for delimiter in _DELIMITERS}
    best = max(scores, key=scores.__getitem__)
    return best if scores[best][-1] > 1 else usual


def _fit(rows: list[list[str]], known: Collection[str]) -> tuple[int, float, int]:
    """How well a separator splits: known names laid bare, the share of rows of one width, and that width."""
    names = max((known_count(row, known) for row in rows[:20]), default=0)
    widths = Counter(len(row) for row in rows if len(row) > 1)
    if not widths:
        return names, 0.0, 1
    width, count = widths.most_common(1)[0]
    # A separator that the first rows lack, or most rows, is more likely part of some values.
    if all(len(row) == 1 for row in rows[:20]) or (widths.total() * 2 < len(rows) and not names):
        return names, 0.0, 1
    return names, count / len(rows), width


def _without_padding(text: str, delimiter: str) -> str:
    """Drop the spaces around cells, but not those inside quotes: that is how an export keeps them."""
    spaces = "".join(space for space in _SPACES + "\t" if space != delimiter)
    edges = delimiter + "\r\n"
    touching = (
        pair for space in spaces if space in text for edge in edges for pair in (space + edge, edge + space)
    )
    if text == text.strip(spaces) and not any(pair in text for pair in touching):
        return text
    inside, space = f"[^{re.escape(edges)}]", f"[{spaces}]"
    quoted = rf"(?<!{inside}){space}*+({_QUOTED})(?:{space}++(?!{inside}))?"
    return re.sub(rf"{quoted}|(?<!{inside}){space}++|(?<!{space}){space}++(?!{inside})", r"\1", text)


def _with_quotes_escaped(text: str, delimiter: str) -> str:
    """Programs that never quote write `"Big" Al` as it is. Quote such cells properly."""
    inside = f"[^{re.escape(delimiter)}\\r\\n]"
    cell = rf'(?<!{inside})(?:{_QUOTED}(?!{inside})|("(?:(?!"){inside})*+"{inside}++))'
    return re.sub(cell, lambda match: '"' + match[1].replace('"', '""') + '"' if match[1] else match[0], text)
