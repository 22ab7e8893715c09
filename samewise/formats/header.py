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
    looks_like_title,
)
from samewise.formats.source import FileError, ReadOptions
from samewise.formats.table import Cell, Table, check_padding, distinct_names, listed, text_of

SAMPLE_ROWS = 200
_MOST_TITLE_ROWS = 20
_MOST_WIDE_TITLES = 3  # Those as wide as the table, which only their wording gives away.
_SURE = 2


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
    width = extent(grid.rows[by_shape])
    strengths = [_name_strength(row, known, width) for row in grid.rows[:_MOST_TITLE_ROWS]]
    strength = max(strengths)
    by_name = strengths.index(strength)
    # A value may be spelled like a name: "id" is also Indonesia and Idaho.
    if strength == _SURE or (strength and (by_name <= by_shape or _is_below_titles(grid, by_name))):
        return by_name
    if strength and by_name == by_shape + 1 and _is_unique_below(grid, by_name, {*known, *USUAL_NAMES}):
        raise _unsure(grid, by_shape, by_name, options)
    _check_header(grid, by_shape, options)
    return by_shape


def _name_strength(row: list[Cell], known: Collection[str], width: int) -> int:
    """2 for a wanted name beside another name; 1 for a wanted name, or for usual names alone; else 0."""
    wanted, usual = known_count(row, known), known_count(row, USUAL_NAMES)
    if wanted:
        return min(wanted + usual, _SURE)
    return int(usual >= min(2, max(width, 1)))


def _check_header(grid: Grid, index: int, options: ReadOptions) -> None:
    """A header found by its shape alone must have no rival, or an item could silently turn into names."""
    row, below = grid.rows[index], grid.rows[index + 1 : SAMPLE_ROWS]
    if index and not _follows_gap(grid, index) and not is_evident_header(row, below):
        above = filled_texts(grid.rows[index - 1]) or [""]
        if len(above) > 1 or above[0].islower() or known_count(above, USUAL_NAMES) or looks_like_data(row):
            raise _unsure(grid, index - 1, index, options)
    if below and "" in row[1 : extent(below[0])] and is_evident_header(below[0], below[1:]):
        raise _unsure(grid, index, index + 1, options)
    if looks_like_data(row, below):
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


def _is_below_titles(grid: Grid, index: int) -> bool:
    above, width = grid.rows[:index], len(filled_texts(grid.rows[index]))
    if all(len(filled_texts(row)) < width for row in above):
        return True
    if index > _MOST_WIDE_TITLES or looks_like_data(grid.rows[index]):
        return False
    return not known_count(above[0], USUAL_NAMES) and (
        _follows_gap(grid, index) or looks_like_title(above[0])
    )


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
    if start and width > 1 and grid.rows[start - 1] in rows:  # Files that were joined repeat their header.
        kept = [index for index, row in enumerate(rows) if row != grid.rows[start - 1]]
        rows, positions = [rows[index] for index in kept], [positions[index] for index in kept]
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
