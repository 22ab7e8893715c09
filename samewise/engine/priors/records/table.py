"""The items as a table of distinct, cleaned rows, in an order that their own order does not touch."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from samewise.engine.core.arrays import Bools, Floats, Ints
from samewise.engine.core.method import Items
from samewise.engine.priors.records.cleaning import as_text, cleaned, is_key
from samewise.engine.priors.records.kinds import reading_of
from samewise.engine.priors.records.placeholders import placeholders

ACROSS = 0
_LARGE_SOURCE = 0.03


class Column(NamedTuple):
    """A column's distinct values in ascending order. Value 0 is the missing one."""

    value_of: Ints
    """Each row's value."""
    texts: list[str]
    written: list[str]
    """A spelling of each value that still has the punctuation of its codes and numbers."""
    numbers: Floats | None
    atomic: bool
    name: str
    spell: Callable[[str], str]
    """See `Reading.spell`."""

    @property
    def is_measured(self) -> bool:
        """Whether it holds prices or measurements, whose digits say less than their sizes."""
        return self.numbers is not None and bool(np.nansum(self.numbers % 1))


class Table(NamedTuple):
    """Items with the same cleaned cells and the same source share a row."""

    row_of: Ints
    """Each item's row."""
    source: Ints
    """Each row's source, numbered from 0."""
    duplicate_free: Bools
    """For each row, whether its source is known to hold no duplicates."""
    columns: list[Column]
    source_names: Sequence[str] = ()

    @property
    def large_sources(self) -> Ints:
        """List the sources that have enough rows to be judged apart, if there are several."""
        sizes = np.bincount(self.source)
        return np.flatnonzero((sizes > _LARGE_SOURCE * sizes.sum()) & (sizes < sizes.sum()))

    @property
    def relation_count(self) -> int:
        """Count the values of `relation`."""
        return len(self.large_sources) + 2

    @property
    def relation_names(self) -> list[str]:
        """Name the values of `relation`, so that another table can find its own among them."""
        names = dict(enumerate(self.source_names))
        return ["across", "within", *(f"within {names.get(each, each)}" for each in self.large_sources)]

    @property
    def relations_within(self) -> Ints:
        """By source, the relation of two of its rows. The last entry is for a source that the table lacks."""
        within = np.ones(self.source.max() + 2, np.int64)
        within[self.large_sources] = np.arange(2, self.relation_count)
        return within

    def relation(self, left: Ints, right: Ints) -> Ints:
        """Say that a pair is `ACROSS` two sources, or within which. The small ones count as one."""
        source = self.source[left]
        return np.where(source == self.source[right], self.relations_within[source], ACROSS)

    def may_match(self, left: Ints, right: Ints) -> Bools:
        """Mark the pairs of different rows that are not from one source without duplicates."""
        allowed: Bools = (left != right) & ~(
            (self.source[left] == self.source[right]) & self.duplicate_free[left]
        )
        return allowed


def table_of(items: Items) -> Table | None:
    """Clean the items' fields. Return None if none of them says anything."""
    names = items.field_names or list(dict.fromkeys(name for item in items.fields for name in item))
    columns = []
    for done, name in enumerate(names):
        items.progress("reading the fields", done / len(names))
        if column := _column_of(name, *_spellings([item.get(name) for item in items.fields])):
            columns.append(column)
    if not columns:
        return None
    source = np.zeros(items.count, np.int64) if items.origins is None else items.origins
    free = np.zeros(items.count, np.bool_) if items.sources is None else items.sources >= 0
    row_of = source
    for column in columns:
        _, first, row_of = np.unique(
            row_of * len(column.texts) + column.value_of, return_index=True, return_inverse=True
        )
    values = [column.value_of[first] for column in columns]
    blank = placeholders(values, [column.texts for column in columns])
    columns = [
        column._replace(value_of=np.where(says_nothing[value_of], 0, value_of))
        for column, value_of, says_nothing in zip(columns, values, blank, strict=True)
    ]
    return Table(row_of, source[first], free[first], columns, items.source_names)


def _spellings(cells: list[Any]) -> tuple[list[str], Ints]:
    """Read each distinct cell once, and give each cell's place among those."""
    places: dict[str, int] = {}
    # Cells that are not strings may be equal and yet read differently, as 1 and 1.0 do.
    found = [places.setdefault(cell if type(cell) is str else as_text(cell), len(places)) for cell in cells]
    return list(map(as_text, places)), np.array(found, np.int64)


def _column_of(name: str, cells: Sequence[str], place_of: Ints) -> Column | None:
    """Clean a column, whose items hold `cells[place_of]`. Return None for an empty one or a key."""
    text_of = {cell: cleaned(cell) for cell in sorted(set(cells))}
    filled = [cell for cell, text in text_of.items() if text]
    if not filled:
        return None
    reading = reading_of(filled)
    is_measured = any(number % 1 for number in reading.numbers.values())
    repeats = any(text_of[cells[place]] for place in np.flatnonzero(np.bincount(place_of) > 1).tolist())
    if not (is_measured or repeats) and is_key([text_of[cells[at]] for at in place_of], reading.unlike_ids):
        return None
    text_of |= {cell: cleaned(spelling) for cell, spelling in reading.spellings.items()}
    cell_of = {text: cell for cell, text in text_of.items()} | {"": ""}
    texts = sorted(cell_of)
    value_of = {text: value for value, text in enumerate(texts)}
    numbers = [reading.numbers.get(cell_of[text], np.nan) for text in texts]
    return Column(
        np.array([value_of[text_of[cell]] for cell in cells], np.int64)[place_of],
        texts,
        [cell_of[text] for text in texts],
        np.array(numbers) if reading.numbers else None,
        reading.atomic,
        name,
        reading.spell,
    )
