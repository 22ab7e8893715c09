"""Items' vectors, from a .npy file or from named columns."""

import io
import re
from collections.abc import Sequence
from dataclasses import replace
from fnmatch import fnmatchcase

import numpy as np
from numpy.typing import NDArray

from samewise.formats.items import Items
from samewise.formats.source import FileError, Source, load
from samewise.formats.table import Cell, Table, listed, number_of, text_of

Vectors = NDArray[np.float32]


def read_vectors(source: Source, item_count: int) -> Vectors:
    """A matrix with one row an item, in the items' order."""
    file = load(source)
    try:
        stored = np.lib.format.read_array(io.BytesIO(file.data), allow_pickle=False)
    except (ValueError, MemoryError) as error:
        raise FileError(file.name, f"is not a .npy file of numbers, as numpy.save writes ({error})") from None
    if stored.dtype.kind not in "fiub" or stored.ndim != 2 or not stored.shape[1]:
        raise FileError(file.name, f"holds {stored.dtype} of shape {stored.shape}, not a matrix of numbers")
    if len(stored) != item_count:
        raise FileError(file.name, f"has {len(stored):,} rows, but there are {item_count:,} items")
    vectors = _single_precision(stored)
    if (row := _first_bad_row(vectors)) is not None:
        raise FileError(file.name, "holds NaN or a number that is too large", f"row {row + 1}")
    return vectors


def split_vectors(items: Items, patterns: Sequence[str]) -> tuple[Items, Vectors]:
    """Take the columns that match (`x*` does) out of the items' fields. A cell may hold a whole list."""
    table = items.table
    columns = _matching_columns(table, patterns)
    rows = [[x for at in columns for x in _numbers(table, row, at)] for row in range(len(table.rows))]
    for row, numbers in enumerate(rows):
        if len(numbers) != len(rows[0]):
            raise table.error(f"the vector has {len(numbers)} numbers, but the first has {len(rows[0])}", row)
    vectors = _single_precision(np.array(rows, ndmin=2)[: len(rows)])
    if (bad_row := _first_bad_row(vectors)) is not None:
        raise table.error("the vector holds a number that is too large", bad_row)
    taken = {table.columns[at] for at in columns} - {"id"}
    fields = [{name: cell for name, cell in item.items() if name not in taken} for item in items.items]
    return replace(items, items=fields), vectors


def _matching_columns(table: Table, patterns: Sequence[str]) -> list[int]:
    columns: list[int] = []
    for pattern in patterns:
        named = table.find(pattern)
        matches = [at for at, name in enumerate(table.columns) if fnmatchcase(name.lower(), pattern.lower())]
        matches = [at for at in matches if at != table.find("id")] if named is None else [named]
        if not matches:
            raise table.error(f"no column matches {pattern!r}; it has {listed(table.columns)}")
        columns += matches
    return list(dict.fromkeys(columns))


def _numbers(table: Table, row: int, column: int) -> list[float]:
    cell: Cell = table.rows[row][column]
    if isinstance(cell, int | float):
        return [cell]
    text = text_of(cell).strip()
    if (single := number_of(text)) is not None:
        return [single]
    parts = [number_of(part) for part in re.findall(r'[^\s,;"]+', text.strip("[]()"))]
    numbers = [number for number in parts if number is not None]
    if not numbers or len(numbers) < len(parts):
        cause = f"the {table.columns[column]!r} cell {text[:40]!r} is not a number or a list of numbers"
        raise table.error(cause, row)
    return numbers


def _single_precision(matrix: NDArray[np.generic]) -> Vectors:
    with np.errstate(over="ignore"):
        return np.ascontiguousarray(matrix, dtype=np.float32)


def _first_bad_row(vectors: Vectors) -> int | None:
    bad = np.flatnonzero(~np.isfinite(vectors).all(axis=1))
    return int(bad[0]) if len(bad) else None
