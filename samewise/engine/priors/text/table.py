"""The items as a table of distinct, cleaned rows, in an order that their own order does not touch."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.stats import rankdata

from samewise.engine.arrays import Floats, Ints
from samewise.engine.method import Items
from samewise.engine.priors.text.cleaning import cleaned, is_key, number_in
from samewise.engine.priors.text.columns import Column, column_of

_NUMERIC_SHARE = 0.9
# A measurement joins the whole row's text as one private-use character for each of these many bins.
_BINS, _FIRST_BIN = (4, 12, 36), 0xF0000


class Field(NamedTuple):
    """A column, and where each row's value ranks in it, from 0 to 1, if it holds numbers."""

    column: Column
    rank: Floats | None


class Table(NamedTuple):
    """Items with the same cleaned cells and the same source share a row."""

    row_of: Ints
    """Each item's row."""
    sources: Ints
    fields: list[Field]
    whole: Column
    """All of a row's cells as one text, so that a value in the wrong column still counts."""


class _Cells(NamedTuple):
    """One column by item."""

    texts: list[str]
    """Distinct and sorted."""
    text_of: Ints
    numbers: Floats | None
    fractional: bool


def table_of(items: Items) -> Table | None:
    """Clean the items' fields. Return None if none of them says anything."""
    names = list(dict.fromkeys(name for item in items.fields for name in item))
    columns = []
    for done, name in enumerate(names):
        items.progress("reading the fields", done / len(names))
        if cells := _read([item.get(name) for item in items.fields]):
            columns.append(cells)
    if not columns:
        return None
    sources = np.full(items.count, -1) if items.sources is None else np.maximum(items.sources, -1)
    row_of = sources + 1
    for cells in columns:
        _, first, row_of = np.unique(
            row_of * len(cells.texts) + cells.text_of, return_index=True, return_inverse=True
        )
    fields, words = [], []
    for number, cells in enumerate(columns):
        texts = [cells.texts[text] for text in cells.text_of[first].tolist()]
        rank = None if cells.numbers is None else _ranks(cells.numbers[first])
        fields.append(Field(column_of(texts), rank))
        words.append(_binned(texts, rank, number) if rank is not None and cells.fractional else texts)
    whole = column_of([" ".join(filter(None, row)) for row in zip(*words, strict=True)])
    return Table(row_of, sources[first], fields, whole)


def _read(cells: Sequence[object]) -> _Cells | None:
    """Clean a column, each distinct cell once. Return None for an empty one or a key."""
    raw = ["" if cell is None else str(cell) for cell in cells]
    clean = {cell: cleaned(cell) for cell in set(raw)}
    filled = [cell for cell, text in clean.items() if text]
    quantities = _quantities(filled)
    fractional = any(number % 1 > 0 for number in quantities.values())
    if not filled or (not fractional and is_key([clean[cell] for cell in raw])):
        return None
    texts = sorted(set(clean.values()))
    place = {text: index for index, text in enumerate(texts)}
    numbers = np.array([quantities.get(cell, np.nan) for cell in raw]) if quantities else None
    return _Cells(texts, np.array([place[clean[cell]] for cell in raw], np.int64), numbers, fractional)


def _quantities(cells: list[str]) -> dict[str, float]:
    """Read the cells as numbers, unless too many are something else."""
    quantities, allowed = {}, (1 - _NUMERIC_SHARE) * len(cells)
    for read, cell in enumerate(cells, 1):
        if (number := number_in(cell)) == number:
            quantities[cell] = number
        elif read - len(quantities) > allowed:
            return {}
    return quantities


def _ranks(numbers: Floats) -> Floats:
    ranks: Floats = (rankdata(numbers, nan_policy="omit") - 0.5) / np.isfinite(numbers).sum()
    return ranks


def _binned(texts: list[str], ranks: Floats, column: int) -> list[str]:
    """Add words that close measurements share, since their digits may have nothing in common."""
    firsts = (_FIRST_BIN + column % 1000 * sum(_BINS) + np.cumsum([0, *_BINS[:-1]])).tolist()
    return [
        text
        if np.isnan(rank)
        else " ".join(
            [text, *(chr(first + int(rank * bins)) for first, bins in zip(firsts, _BINS, strict=True))]
        )
        for text, rank in zip(texts, ranks.tolist(), strict=True)
    ]
