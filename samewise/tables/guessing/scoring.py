"""How much speaks for two columns being the same.

A score is the agreement of likely duplicates, from 0 to 1, plus the other signs at the weights below.
"""

from itertools import product

import numpy as np
from numpy.typing import NDArray

from samewise.tables.guessing.column import Column, shared_form, shared_vocabulary
from samewise.tables.guessing.names import name_likeness
from samewise.tables.guessing.row_pairs import RowPairs, agreement, association

Scores = NDArray[np.float64]

NAME = 0.6
_VOCABULARY, _FORM, _ASSOCIATION = 0.5, 0.2, 0.6
ENOUGH = 0.45
"""To be taken for the same. A name and its synonym reach it alone."""
SETTLED = 0.9
"""To leave no doubt."""


def by_names(one: Column, other: Column) -> float:
    return NAME * max(name_likeness(*names) for names in product(one.names, other.names))


def by_values(one: Column, other: Column, pairs: RowPairs) -> float:
    if not (one.sample and other.sample):
        return 0.0
    if one.is_serial or other.is_serial:
        # Each table may count its own rows. Only a key that both share is equal for rows in other places.
        moved = [one.cells[a] == other.cells[b] != "" for a, b in pairs if a != b]
        return 1.0 if 2 * sum(moved) > len(moved) else -NAME
    agreed = max(agreement(one, other, pairs), _ASSOCIATION * association(one, other, pairs))
    return agreed + _VOCABULARY * shared_vocabulary(one, other) + _FORM * shared_form(one, other)
