"""Prices, measurements and counts."""

import math
from collections.abc import Sequence

from samewise.engine.priors.records.cleaning import number_in
from samewise.engine.priors.records.kinds.reading import Reading, mostly


def read_numbers(cells: Sequence[str]) -> Reading | None:
    """Read a column of quantities, with or without a currency."""
    if not mostly(cells, lambda cell: math.isfinite(number_in(cell))):
        return None
    numbers = {cell: number for cell in cells if math.isfinite(number := number_in(cell))}
    spellings = {cell: f"{number:.15g}" for cell, number in numbers.items()}
    return Reading(spellings, numbers, atomic=True, spell=_spell)


def _spell(cell: str) -> str:
    return f"{number:.15g}" if math.isfinite(number := number_in(cell)) else cell
