"""Finding the header in a grid of cells, below any title, and making a table of what follows."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from samewise.formats.column_names import (
    USUAL_NAMES,
    filled_texts,
    is_evident_header,
    known_count,
    looks_like_data,
)
from samewise.formats.source import FileError, ReadOptions
from samewise.formats.table import Cell, Table, check_padding, distinct_names, listed, text_of

SAMPLE_ROWS = 200
_MOST_TITLE_ROWS = 20


@dataclass(frozen=True)
class Grid:
    """A file's rows that are not blank, each with the number that a spreadsheet would show beside it."""

    name: str
    rows: list[list[Cell]]
    positions: list[int]


def table_of_grid(grid: Grid, options: ReadOptions, known: Collection[str]) -> Table:
    """`known` holds the header keys that the caller is looking for, which mark the header when they occur."""
    if not grid.rows:
        raise FileError(grid.name, "is empty")
    if options.header_row == 0:
        return _fitted(grid, [""] * max(map(extent, grid.rows)), 0, options)
    start = _find_header(grid, options, known) if options.header_row is None else _named_header(grid, options)
    return _fitted(grid, [text_of(cell).strip() for cell in grid.rows[start]], start + 1, options)


def extent(row: Sequence[Cell]) -> int:
    """A row's width without the empty cells at its end."""
    width = len(row)
    while width and row[width - 1] in ("", None):
        width -= 1
    return width


def _named_header(grid: Grid, options: ReadOptions) -> int:
    if options.header_row not in grid.positions:
        raise FileError(grid.name, f"{options.flag('header_row')} {options.header_row} names an empty row")
    return grid.positions.index(options.header_row)


def _find_header(grid: Grid, options: ReadOptions, known: Collection[str]) -> int:
    by_shape = _first_full_row(grid.rows[:SAMPLE_ROWS])
    counts = [min(known_count(row, known), 2) for row in grid.rows[:_MOST_TITLE_ROWS]]
    by_name = counts.index(max(counts))
    if counts[by_name] > 1 or (counts[by_name] and _heads_the_rest(grid, by_name, by_shape)):
        return by_name
    if counts[by_name] and by_name == by_shape + 1 and _is_unique_below(grid, by_name, known):
        raise _unsure(grid, by_shape, by_name, options)
    _check_header(grid, by_shape, options)
    return by_shape


def _check_header(grid: Grid, index: int, options: ReadOptions) -> None:
    """A header found by its shape alone must have no rival, or an item could silently turn into names."""
    row, below = grid.rows[index], grid.rows[index + 1 : SAMPLE_ROWS]
    if index and not _follows_gap(grid, index) and not is_evident_header(row, below):
        above = filled_texts(grid.rows[index - 1])
        if len(above) > 1 or known_count(above, USUAL_NAMES) or looks_like_data(row):
            raise _unsure(grid, index - 1, index, options)
    if below and "" in row[1 : extent(below[0])] and is_evident_header(below[0], below[1:]):
        raise _unsure(grid, index, index + 1, options)
    if looks_like_data(row):
        flag, position = options.flag("header_row"), grid.positions[index]
        cause = (
            f"{listed(filled_texts(row), 4)} looks like data, not column names; "
            f"pass {flag} 0 if the file has no header, or {flag} {position} if this is it"
        )
        raise FileError(grid.name, cause, f"row {position}")


def _first_full_row(rows: list[list[Cell]]) -> int:
    """The first row that spans the table. A title is narrower, or one cell padded with separators."""
    widths = Counter(map(extent, rows))
    usual = max(widths, key=lambda width: (widths[width], width))
    for index, row in enumerate(rows[:_MOST_TITLE_ROWS]):
        filled = len(filled_texts(row))
        if filled == 1 and extent(row) == 1 and len(row) > 1 and max(widths) > 1:
            continue
        if extent(row) >= usual and (filled * 2 >= usual or filled > 2):
            return index
    return 0


def _follows_gap(grid: Grid, index: int) -> bool:
    return grid.positions[index] > grid.positions[index - 1] + 1


def _heads_the_rest(grid: Grid, index: int, by_shape: int) -> bool:
    """Whether one known name makes this row the header: "id" is also Indonesia and Idaho."""
    if index <= by_shape:
        return True
    width = len(filled_texts(grid.rows[index]))
    if all(len(filled_texts(row)) < width for row in grid.rows[:index]):
        return True
    return index <= 3 and (_follows_gap(grid, index) or (len(grid.rows[index]) == 1 and index == 1))


def _is_unique_below(grid: Grid, index: int, known: Collection[str]) -> bool:
    column = next(at for at, cell in enumerate(grid.rows[index]) if known_count([cell], known))
    cells = [row[column] for row in grid.rows[index:SAMPLE_ROWS] if column < len(row)]
    return len(set(cells)) == len(cells)


def _unsure(grid: Grid, upper: int, lower: int, options: ReadOptions) -> FileError:
    first, second = grid.positions[upper], grid.positions[lower]
    cause = (
        f"the header could be row {first} ({listed(filled_texts(grid.rows[upper]), 4)}) or row {second} "
        f"({listed(filled_texts(grid.rows[lower]), 4)}); say which with {options.flag('header_row')}"
    )
    return FileError(grid.name, cause)


def _fitted(grid: Grid, names: list[str], start: int, options: ReadOptions) -> Table:
    """Pad short rows, refuse long ones, and drop columns that have neither a name nor a value."""
    rows, positions, width = grid.rows[start:], grid.positions[start:], len(names)
    check_padding(grid.name, width * len(rows), sum(map(len, rows)))
    for index, row in enumerate(rows):
        if len(row) == width:
            continue
        if extent(row) > width:
            cause = (
                f"has {extent(row)} cells under a header of {width}; put quotes around a value that holds "
                f"the separator, or set {options.flag('delimiter')} or {options.flag('header_row')}"
            )
            raise FileError(grid.name, cause, f"row {positions[index]}")
        rows[index] = row[:width] + [""] * (width - len(row))
    used = [at for at, name in enumerate(names) if name or any(row[at] not in ("", None) for row in rows)]
    if len(used) < width:
        rows = [[row[at] for at in used] for row in rows]
    return Table(grid.name, distinct_names(names[at] for at in used), rows, positions)
