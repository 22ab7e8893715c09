"""Values that fill many otherwise unlike rows, such as "unknown" or 1900-01-01, and so say nothing."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from samewise.engine.core.arrays import Bools, Ints

# A placeholder is this many times as frequent as the values of a column in which few rows share one.
_OUTSTANDING, _FEW_ROWS = 8, 4
_MOST_A_COLUMN = 3
_ALIKE = 0.3
_SAMPLE = 50


def placeholders(values: Sequence[Ints], texts: Sequence[Sequence[str]]) -> list[Bools]:
    """Mark each column's placeholders. `values` gives each row's value, and `texts` each value's text."""
    counts = [np.bincount(rows, minlength=len(known)) for rows, known in zip(values, texts, strict=True)]
    repeated = [np.flatnonzero(count[1:] > 1) + 1 for count in counts]
    columns_with = Counter(
        known[value] for known, some in zip(texts, repeated, strict=True) for value in some.tolist()
    )
    marked = []
    for column, (count, known) in enumerate(zip(counts, texts, strict=True)):
        by_count = np.argsort(-count[1:], kind="stable") + 1
        commonest, rest = by_count[:_MOST_A_COLUMN], count[by_count[_MOST_A_COLUMN:]]
        usual = rest @ rest / rest.sum() if rest.any() else np.inf
        marks = np.zeros(len(count), np.bool_)
        for value in commonest[(count[commonest] > 1) & (usual <= _FEW_ROWS)]:
            # In a short table, filling several columns is as telling as filling many rows.
            frequent = count[value] >= _OUTSTANDING * usual or columns_with[known[value]] > 1
            marks[value] = frequent and _are_unlike(
                np.flatnonzero(values[column] == value), column, values, texts
            )
        marked.append(marks)
    return marked


def _are_unlike(rows: Ints, column: int, values: Sequence[Ints], texts: Sequence[Sequence[str]]) -> bool:
    """Tell whether the rows have few words in common, apart from the value that they share in `column`."""
    shared = texts[column][int(values[column][rows[0]])]
    cells = [
        [known[of_row[row]] for of_row, known in zip(values, texts, strict=True)]
        for row in np.random.default_rng(0).permutation(rows)[:_SAMPLE].tolist()
    ]
    words = [{word for cell in row if cell != shared for word in cell.split()} for row in cells]
    overlaps = [len(one & other) / max(len(one | other), 1) for one, other in pairwise(words)]
    return bool(np.mean(overlaps) < _ALIKE)
