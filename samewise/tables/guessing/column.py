"""A column's values, and how alike two columns look when no rows are paired."""

import math
import random
import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from statistics import fmean
from typing import Self

from samewise.formats.table import number_of
from samewise.tables.guessing.words import digits_of, trigrams_of, words_of

_SAMPLE, _SMALL_SAMPLE = 1500, 200
_MOSTLY = 0.8
_AMOUNT = re.compile(r"(?:[$€£¥]|[A-Z]{3} )?\s*([-\d.,]+)\s*(?:[$€£¥%]|[A-Za-z]{3})?")
_THOUSANDS = re.compile(r"(?<=\d)[.,](?=\d{3}[.,])")
# Longer numbers are codes, such as phone numbers, whose size says nothing.
_LARGEST_AMOUNT = 10**7
_NEARLY = 0.7
_NUMBERED = re.compile(r"(\D{0,12})(\d{1,15})")
_FEWEST_SERIALS, _SPARSEST_SERIALS = 30, 1.5

Shares = dict[str, float]


class Column:
    """`cells` has a text for each row of its table, empty where the row has none."""

    def __init__(self, names: Sequence[str], cells: Sequence[str]) -> None:
        self.names, self.cells = names, cells
        self._trigrams: dict[int, frozenset[str]] = {}

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        rows = zip(*(part.cells for part in parts), strict=True)
        return cls([name for part in parts for name in part.names], [" ".join(row).strip() for row in rows])

    @cached_property
    def sampled_rows(self) -> list[int]:
        filled = [row for row, cell in enumerate(self.cells) if cell]
        return random.Random(0).sample(filled, min(len(filled), _SAMPLE))

    @cached_property
    def sample(self) -> list[str]:
        return [self.cells[row] for row in self.sampled_rows]

    @cached_property
    def amounts(self) -> list[float]:
        """The sample's numbers in order, or none if the column is not one of quantities."""
        found = [amount for cell in self.sample[:_SMALL_SAMPLE] if (amount := _amount(cell)) is not None]
        return sorted(found) if len(found) >= _MOSTLY * len(self.sample[:_SMALL_SAMPLE]) else []

    @cached_property
    def vocabulary(self) -> Shares:
        if self.amounts:
            return _shares(f"{amount:.12g}" for cell in self.sample if (amount := _amount(cell)) is not None)
        return _shares(word for cell in self.sample for word in words_of(cell))

    @cached_property
    def characters(self) -> Shares:
        text = "".join(self.sample[:_SMALL_SAMPLE])
        return _shares("a" if c.isalpha() else "0" if c.isdigit() else c for c in text)

    @cached_property
    def is_digits(self) -> bool:
        """Whether it is mostly digits, as dates are, whose separators may differ between tables."""
        return self.characters.get("0", 0) > 1 / 2

    @cached_property
    def log_length(self) -> float:
        return fmean(math.log(len(cell)) for cell in self.sample)

    @cached_property
    def has_several_words(self) -> bool:
        return 3 * sum(" " in cell for cell in self.sample) > len(self.sample)

    @cached_property
    def is_serial(self) -> bool:
        return is_serial(self.cells)

    def trigrams(self, row: int) -> frozenset[str]:
        if row not in self._trigrams:
            self._trigrams[row] = trigrams_of(self.cells[row])
        return self._trigrams[row]

    def cell_likeness(self, row: int, other: Self, other_row: int) -> float:
        """Compare two filled cells, from 0 to 1."""
        if self.amounts and other.amounts:
            one, two = _amount(self.cells[row]), _amount(other.cells[other_row])
            if one is not None and two is not None:
                low, high = sorted((abs(one), abs(two)))
                return 1.0 if low == high else _NEARLY * (low / high) ** 2
        if (
            self.is_digits
            and other.is_digits
            and digits_of(self.cells[row]) == digits_of(other.cells[other_row])
        ):
            return 1.0
        mine, theirs = self.trigrams(row), other.trigrams(other_row)
        return 2 * len(mine & theirs) / (len(mine) + len(theirs) or 1)


def shared_vocabulary(one: Column, other: Column) -> float:
    return _overlap(one.vocabulary, other.vocabulary)


def shared_form(one: Column, other: Column) -> float:
    """How alike the values are in size, or in length and kinds of character."""
    if one.amounts and other.amounts:  # One less the Kolmogorov-Smirnov distance.
        mine, theirs = one.amounts, other.amounts
        ranks = ((bisect_right(mine, x), bisect_right(theirs, x)) for x in (*mine, *theirs))
        return 1 - max(abs(a / len(mine) - b / len(theirs)) for a, b in ranks)
    return _overlap(one.characters, other.characters) ** 4 * math.exp(-abs(one.log_length - other.log_length))


def is_serial(cells: Sequence[str]) -> bool:
    """Whether the cells only number the rows, as 1, 2, 3 or C-0001, C-0002 do."""
    filled, numbers, prefixes = list(filter(None, cells)), set(), set()
    for cell in filled:
        if not (found := _NUMBERED.fullmatch(cell)):
            return False
        prefixes.add(found[1])
        numbers.add(int(found[2]))
    if len(prefixes) != 1 or len(numbers) < max(len(filled), 2):
        return False
    span = max(numbers) - min(numbers) + 1
    if len(numbers) < _FEWEST_SERIALS:  # A few years or ages may well be in a row.
        return span == len(numbers) and min(numbers) % 100 <= 1 and not 1800 < min(numbers) < 2100
    return span <= _SPARSEST_SERIALS * len(numbers)


def _amount(cell: str) -> float | None:
    found = _AMOUNT.fullmatch(cell)
    number = number_of(_THOUSANDS.sub("", found[1])) if found else None
    return number if number is not None and abs(number) < _LARGEST_AMOUNT else None


def _shares(values: Iterable[str]) -> Shares:
    counts = Counter(values)
    total = counts.total()
    return {value: count / total for value, count in counts.items()}


def _overlap(one: Shares, other: Shares) -> float:
    """The Bhattacharyya coefficient."""
    return math.fsum(math.sqrt(one[value] * other[value]) for value in one.keys() & other.keys())
