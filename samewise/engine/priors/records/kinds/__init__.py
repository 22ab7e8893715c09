"""Telling what a column holds from its values, so that two spellings of one value are read alike.

A kind is a function from a column's distinct, filled cells to a `Reading`, or to `None` for a column of
another kind. A new kind takes a module here and a place in `_KINDS`.
"""

from collections.abc import Callable, Sequence

from samewise.engine.priors.records.kinds.dates import read_dates
from samewise.engine.priors.records.kinds.emails import read_emails
from samewise.engine.priors.records.kinds.lists import read_lists
from samewise.engine.priors.records.kinds.numbers import read_numbers
from samewise.engine.priors.records.kinds.phones import read_phones
from samewise.engine.priors.records.kinds.reading import Reading

_KINDS: tuple[Callable[[Sequence[str]], Reading | None], ...] = (
    read_dates,
    read_phones,
    read_emails,
    read_numbers,
    read_lists,
)


def reading_of(cells: Sequence[str]) -> Reading:
    """Read the cells as the first kind that fits them, or else as free text."""
    return next(filter(None, (kind(cells) for kind in _KINDS)), Reading({}))
