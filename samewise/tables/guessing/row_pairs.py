"""Rows of two tables that are probably the same thing, and what they show about two columns.

The rows are found by their words alone, whichever column holds them. The columns in which they then agree
are those that correspond.
"""

import math
import random
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import cycle
from statistics import fmean

from samewise.tables.guessing.column import Column
from samewise.tables.guessing.words import words_of

RowPairs = list[tuple[int, int]]

_PROBES, _PAIRS = 2000, 100
# A word that more rows hold says little, and is slow to follow.
_MOST_HOLDERS = 40
_SHARE_OF_BEST = 0.35
_FEWEST_REPEATS = 20


def likely_duplicates(left: Sequence[Column], right: Sequence[Column]) -> RowPairs:
    """Return the pairs of rows that share the most rare words, each row once."""
    if len(left[0].cells) > len(right[0].cells):
        return [(b, a) for a, b in likely_duplicates(right, left)]
    count = len(left[0].cells)
    probes = _bags(left, random.Random(0).sample(range(count), min(count, _PROBES)))
    others = _bags(right, range(len(right[0].cells)))
    holders = defaultdict(list)
    for row, bag in others.items():
        for word in bag:
            holders[word].append(row)
    weight = {word: math.log(1 + len(others) / len(rows)) for word, rows in holders.items()}
    unseen = math.log(1 + len(others))
    scored = []
    for row, bag in probes.items():
        shared = defaultdict[int, float](float)
        for word in bag:
            if len(rows := holders.get(word, [])) <= _MOST_HOLDERS:
                for other in rows:
                    shared[other] += weight[word]
        if shared:
            best = max(shared, key=shared.__getitem__)
            sizes = [sum(weight.get(word, unseen) for word in each) for each in (bag, others[best])]
            common = sum(weight[word] for word in bag if word in others[best])
            scored.append((common / math.sqrt(sizes[0] * sizes[1]), row, best))
    scored.sort(reverse=True)
    partners: dict[int, int] = {}
    for score, row, other in scored:
        if score >= _SHARE_OF_BEST * scored[0][0] and len(partners) < _PAIRS:
            partners.setdefault(other, row)
    return [(row, other) for other, row in partners.items()]


def agreement(one: Column, other: Column, pairs: RowPairs) -> float:
    """How much more alike the paired rows' cells are than chance makes them, from 0 to 1."""
    filled = [(a, b) for a, b in pairs if one.cells[a] and other.cells[b]]
    if not filled:
        return 0.0
    paired = fmean(one.cell_likeness(a, other, b) for a, b in filled)
    strangers = [(a, c) for (a, b), c in zip(filled, cycle(other.sampled_rows)) if c != b]
    chance = fmean(one.cell_likeness(a, other, c) for a, c in strangers) if strangers else 0.0
    beyond_chance = max(paired - chance, 0) / (1 - chance) if chance < 1 else 0.0
    return beyond_chance * len(filled) / (len(filled) + 1)


def association(one: Column, other: Column, pairs: RowPairs) -> float:
    """How well each column's value tells the other's, as `M` does `male`: their adjusted Rand index."""
    values = [(one.cells[a], other.cells[b]) for a, b in pairs if one.cells[a] and other.cells[b]]
    both, mine, theirs = (
        sum(math.comb(count, 2) for count in Counter(each).values())
        for each in (values, (value for value, _ in values), (value for _, value in values))
    )
    if min(mine, theirs) < _FEWEST_REPEATS:
        return 0.0
    chance = mine * theirs / math.comb(len(values), 2)
    return max(both - chance, 0) / ((mine + theirs) / 2 - chance or 1)


def _bags(columns: Sequence[Column], rows: Sequence[int]) -> dict[int, dict[str, None]]:
    """Each row's words, in an order that does not change from run to run."""
    telling = [column.cells for column in columns if not column.is_serial]
    return {row: dict.fromkeys(words_of(" ".join(cells[row] for cells in telling))) for row in rows}
