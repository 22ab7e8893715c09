"""Rows that are not in the table, read and cut into tokens just as its own were. The table stays as it is."""

import math
from bisect import bisect_left
from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np

from samewise.engine.core.arrays import Floats
from samewise.engine.priors.records.candidates import SEARCHED, Index
from samewise.engine.priors.records.cleaning import as_text, cleaned, number_in
from samewise.engine.priors.records.gathering import side_by_side
from samewise.engine.priors.records.pool import Pool
from samewise.engine.priors.records.tokens import (
    Bags,
    Singles,
    Views,
    cut,
    full_length,
    rarity_of,
    trigrams_of,
    uses_of,
)

Bag = Mapping[Hashable, float]
Unknown = Mapping[str, dict[Hashable, int]]
"""By view, the numbers of tokens that the table lacks. They follow its own."""

_COUNTED = ("units", "quantities")
_SPELT = {"trigrams": "words", "code_trigrams": "codes"}


class Cell(NamedTuple):
    """One cell, with its tokens by view."""

    value: int
    """Its number in the column: 0 if it is missing, and -1 if no row has it."""
    text: str = ""
    rank: float = math.nan
    tokens: Mapping[str, Bag] = {}


MISSING = Cell(0)


class Rows(NamedTuple):
    """Some outside rows."""

    cells: Sequence[Sequence[Cell]]
    views: Views
    keys: Bags
    """The views by which rows are looked up, joined."""
    unknown: Unknown


class _Statistics(NamedTuple):
    """Of one column."""

    used: Floats
    numbers: Floats
    """The rows' numbers, in ascending order."""
    is_measured: bool
    rarity: Singles
    """Of its values' trigrams."""


class OutsideRows:
    """What it needs of the table is worked out at the first use."""

    def __init__(self, pool: Pool) -> None:
        self._columns, self._comparer = pool.table.columns, pool.measurer.comparer
        self._tokens = self._comparer.tokens

    @cached_property
    def index(self) -> Index:
        """Finds the table's rows that resemble an outside one."""
        return Index(self._comparer.whole)

    def read(self, record: Mapping[str, object]) -> list[Cell]:
        """Clean a record's cells. Fields that the table does not compare are passed over."""
        return [self._read(at, as_text(record.get(column.name))) for at, column in enumerate(self._columns)]

    def cell(self, place: int, value: int) -> Cell:
        """Give a value that the column at `place` holds."""
        column = self._columns[place]
        # A placeholder is among the values, but no row has it any longer.
        if not (value and self._statistics[place].used[value]):
            return MISSING
        return self._cut(place, value, column.texts[value], column.written[value])

    def rows(self, cells: Sequence[Sequence[Cell]], earlier: Unknown | None = None) -> Rows:
        """Gather each row's tokens. They can be compared with the rows that met the `earlier` tokens."""
        unknown = {view: dict((earlier or {}).get(view, {})) for view in Views._fields}
        views = Views._make(
            self._bags([_joined(row, view) for row in cells], view, unknown, self._rarities.get(view))
            for view in Views._fields
        )
        widths = [getattr(self._tokens.rows, view).token_count for view in SEARCHED]
        return Rows(cells, views, side_by_side([getattr(views, view) for view in SEARCHED], widths), unknown)

    def spelling(self, rows: Rows) -> Bags:
        """Give the trigrams of each word that the table lacks."""
        bags = [dict.fromkeys(trigrams_of(word), 1) for word in rows.unknown["words"]]
        return self._bags(bags, "trigrams", rows.unknown)

    def values(self, rows: Rows, place: int) -> Bags:
        """Give the trigrams of the rows' cells in one column."""
        bags = [dict.fromkeys(row[place].tokens.get("trigrams", ()), 1) for row in rows.cells]
        return self._bags(bags, "trigrams", rows.unknown, self._statistics[place].rarity)

    def _bags(self, bags: Sequence[Bag], view: str, unknown: Unknown, rarity: Singles | None = None) -> Bags:
        """Number the tokens of one view, and weigh them."""
        known, further = self._tokens.vocabularies[view], unknown[view]
        free = len(known)  # No row holds this number, so it has the rarity of a token that the table lacks.
        numbers = [
            known[token] if token in known else further.setdefault(token, free + 1 + len(further))
            for token in chain.from_iterable(bags)
        ]
        tokens = np.array(numbers, np.int32)
        weights = np.array([weight for bag in bags for weight in bag.values()], np.float32)
        begin = np.array([0, *accumulate(map(len, bags))], np.int32)
        if rarity is not None:
            weights *= rarity[np.minimum(tokens, free)]
        return Bags(begin, tokens, weights, free + 1 + len(further))

    def _read(self, place: int, written: str) -> Cell:
        column = self._columns[place]
        if not (cleaned(written) and (text := cleaned(column.spell(written)))):
            return MISSING
        value = bisect_left(column.texts, text)
        if column.texts[value : value + 1] == [text]:
            return self.cell(place, value)
        return self._cut(place, -1, text, written)

    def _cut(self, place: int, value: int, text: str, written: str) -> Cell:
        column, (_, numbers, is_measured, _) = self._columns[place], self._statistics[place]
        rank = math.nan
        if len(numbers) and math.isfinite(number := number_in(written)):
            rank = (
                float(numbers.searchsorted(number) + numbers.searchsorted(number, "right")) / 2 / len(numbers)
            )
        found = cut(column._replace(texts=[text], written=[written]), place, [rank] if is_measured else None)
        tokens = {view: list(bag) for view, (bag,) in found.items()}
        tokens |= {view: [*chain.from_iterable(map(trigrams_of, tokens[of]))] for view, of in _SPELT.items()}
        length = max(len(set(tokens["words"])), float(self._tokens.length[place]))
        damping = min(self._full_length / length, 1)
        return Cell(
            value, text, rank, {view: dict.fromkeys(bag, damping) for view, bag in tokens.items() if bag}
        )

    @cached_property
    def _full_length(self) -> float:
        return full_length(self._tokens.length)

    @cached_property
    def _rarities(self) -> dict[str, Singles]:
        views, once = self._tokens.rows._asdict(), np.ones(len(self._comparer.horizon))
        return {view: rarity_of(bags, once) for view, bags in views.items() if view not in _COUNTED}

    @cached_property
    def _statistics(self) -> list[_Statistics]:
        found = []
        for column, trigrams in zip(self._columns, self._tokens.values, strict=True):
            numbers = np.zeros(0) if column.numbers is None else np.sort(column.numbers[column.value_of])
            uses = uses_of(column).astype(np.float64)
            rarity = rarity_of(trigrams, uses)
            found.append(_Statistics(uses, numbers[np.isfinite(numbers)], column.is_measured, rarity))
        return found


def _joined(row: Sequence[Cell], view: str) -> Bag:
    """A token that is in several cells keeps its greatest weight. A cell's tokens all weigh the same."""
    bags = [cell.tokens[view] for cell in row if view in cell.tokens]
    joined: dict[Hashable, float] = {}
    for bag in sorted(bags, key=lambda bag: next(iter(bag.values()))):
        joined.update(bag)
    return joined
