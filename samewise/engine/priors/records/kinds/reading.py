"""What a kind of field makes of a column."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

# A column is of a kind if this share of its values are. The rest are slips and remarks.
_MOST = 0.7
_SAMPLE = 200


class Reading(NamedTuple):
    """A cell that is in neither mapping counts as it is written."""

    spellings: Mapping[str, str]
    """Each cell's standard spelling. An empty one means that the cell holds no such value."""
    numbers: Mapping[str, float] = {}
    """Each cell's size, where close values are alike."""
    atomic: bool = False
    """Whether a value means something only as a whole, as a date or a phone number does."""


def mostly(cells: Sequence[str], fits: Callable[[str], object]) -> bool:
    """Tell from an even sample whether most of the cells fit."""
    sample = cells[:: 1 + len(cells) // _SAMPLE]
    return sum(bool(fits(cell)) for cell in sample) >= _MOST * len(sample)


def holds_digit(cell: str) -> bool:
    """Tell a value that is badly written from a remark such as "unknown"."""
    return any(map(str.isdigit, cell))
