"""What a kind of field makes of a column."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

# A column is of a kind if this share of its values are. The rest are slips and remarks.
_MOST = 0.7
_SAMPLE = 200


def as_written(cell: str) -> str:
    """Leave a cell as it is."""
    return cell


class Reading(NamedTuple):
    """A cell that is in neither mapping counts as it is written."""

    spellings: Mapping[str, str]
    """Each cell's standard spelling. An empty one means that the cell holds no such value."""
    numbers: Mapping[str, float] = {}
    """Each cell's size, where close values are alike."""
    atomic: bool = False
    """Whether a value means something only as a whole, as a date or a phone number does."""
    unlike_ids: bool = False
    """Whether the cells are written as no id is, so that they count even if all differ."""
    spell: Callable[[str], str] = as_written
    """Gives the standard spelling of a cell that the column did not hold."""


def mostly(cells: Sequence[str], fits: Callable[[str], object]) -> bool:
    """Tell from an even sample whether most of the cells fit."""
    sample = cells[:: 1 + len(cells) // _SAMPLE]
    return sum(bool(fits(cell)) for cell in sample) >= _MOST * len(sample)


def remarks_in(cells: Sequence[str]) -> dict[str, str]:
    """Spell as missing the cells without a digit, such as "unknown". The rest may be values with a slip."""
    return {cell: "" for cell in cells if not any(map(str.isdigit, cell))}
