"""What embedding gives: a vector for each item, or the reason why it has none."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from samewise.embedding import EmbeddingError
from samewise.formats.vectors import Vectors


class Embedded(NamedTuple):
    row: int
    vector: Vectors | None
    fault: str | None = None
    """Why there is no vector, in words that go after the item's name."""
    cached: bool = False


def matrix_of(results: Sequence[Embedded], width: int = 0) -> Vectors:
    """An item without a vector gets a row of zeros. `width` serves if none has one."""
    width = next((len(each.vector) for each in results if each.vector is not None), width)
    if not width:
        cause = f"the first {results[0].fault}" if results else "there are no items"
        raise EmbeddingError(f"Nothing could be embedded: {cause}.")
    matrix = np.zeros((len(results), width), np.float32)
    for each in results:
        if each.vector is not None:
            matrix[each.row] = each.vector
    return matrix
