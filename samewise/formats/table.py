"""The one shape that every format is read into, and the cells it holds."""

import datetime
import json
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from samewise.formats.source import FileError

Cell = str | int | float | bool | None

# JavaScript and Redis's Lua round whole numbers from here on, so they travel as text.
EXACT_INTEGERS = 2**53
_FREE_CELLS = 5_000_000
_MOST_PADDING = 20
_NUMBER = re.compile(r"[+\-−]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][+-]?[0-9]+)?")


@dataclass(frozen=True)
class Table:
    """Rows of equal width under distinct column names."""

    name: str
    columns: list[str]
    rows: list[list[Cell]]
    positions: Sequence[int]  # Where each row stands in the file, counted in `unit`s from 1.
    unit: str = "row"

    def place(self, row: int) -> str:
        return f"{self.unit} {self.positions[row]}"

    def error(self, cause: str, row: int | None = None) -> FileError:
        return FileError(self.name, cause, None if row is None else self.place(row))

    def find(self, *names: str) -> int | None:
        """The column with the first of these names that there is, in any letter case."""
        keys = [header_key(column) for column in self.columns]
        for name in names:
            if name in self.columns:
                return self.columns.index(name)
            if header_key(name) in keys:
                return keys.index(header_key(name))
        return None

    def require(self, *names: str, advice: str = "") -> int:
        column = self.find(*names)
        if column is None:
            wanted = " or ".join(map(repr, names[:2]))
            raise self.error(f"no column is named {wanted}; it has {listed(self.columns)}{advice}")
        return column

    def texts(self, column: int) -> list[str]:
        return [cell if type(cell := row[column]) is str else text_of(cell) for row in self.rows]

    def optional(self, *names: str) -> list[str]:
        """A column's texts, all empty if there is no such column."""
        column = self.find(*names)
        return [""] * len(self.rows) if column is None else self.texts(column)

    def filled_texts(self, column: int) -> list[str]:
        """A column that may have no gaps."""
        texts = self.texts(column)
        if "" in texts:
            raise self.error(f"the {self.columns[column]!r} cell is empty", texts.index(""))
        return texts


def check_padding(name: str, spanned: int, stored: int) -> None:
    """Refuse a small file whose few cells are spread over a table too large for memory."""
    if spanned > _FREE_CELLS + _MOST_PADDING * stored:
        raise FileError(name, f"spreads {stored:,} cells over a table of {spanned:,}; remove stray columns")


def header_key(name: str) -> str:
    """A column name without the case and spacing in which people differ."""
    return re.sub(r"[\s_.-]+", "", name.casefold())


def distinct_names(names: Iterable[str]) -> list[str]:
    """Column names with the blank ones filled in and the repeated ones numbered."""
    wanted = [name or f"column_{number}" for number, name in enumerate(names, 1)]
    reserved = set(wanted)
    repeats: dict[str, int] = {}
    result = []
    for name in wanted:
        unique = name
        while name in repeats and unique in reserved:
            repeats[name] += 1
            unique = f"{name}_{repeats[name]}"
        repeats.setdefault(name, 1)
        reserved.add(unique)
        result.append(unique)
    return result


def listed(names: Sequence[str], most: int = 12) -> str:
    """Names for a message: quoted, so that odd characters show, and cut short."""
    shown = ", ".join(repr(name[:40]) for name in names[:most])
    return f"{shown} and {len(names) - most} more" if len(names) > most else shown or "none"


def text_of(cell: Cell) -> str:
    """A cell as a person would type it: 7 and not 7.0, which is how pandas may hold an id."""
    if cell is None:
        return ""
    if isinstance(cell, bool):
        return "true" if cell else "false"
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < EXACT_INTEGERS:
        return str(int(cell))
    return str(cell)


def number_of(text: str) -> float | None:
    """The number in a cell, with a decimal point or comma; None if it holds none."""
    if not _NUMBER.fullmatch(text):
        return None
    return float(text.replace(",", ".").replace("−", "-"))


def cell_of(value: object) -> Cell:
    """Any reader's value as a cell that JSON can carry without loss. Nested values become JSON text."""
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, int):
        return value if abs(value) < EXACT_INTEGERS else str(value)
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None if math.isnan(value) else str(value)
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    if isinstance(value, list | tuple | dict):
        return json.dumps(value, ensure_ascii=False, default=str)
    return str(value)
