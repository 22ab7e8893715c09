"""Telling what a column holds from its values, so that two spellings of one value are read alike.

A kind is a module NAME with a function `read_NAME`, from a column's distinct, filled cells to a `Reading`,
or to `None` for a column of another kind. A new kind takes a module here and its name in `_MODULES`.
"""

from collections.abc import Callable, Sequence
from importlib import import_module

from samewise.engine.priors.records.kinds.reading import Reading

_MODULES = ("dates", "phones", "emails", "numbers", "lists")
_KINDS: list[Callable[[Sequence[str]], Reading | None]] = [
    getattr(import_module(f"{__name__}.{name}"), f"read_{name}") for name in _MODULES
]


def reading_of(cells: Sequence[str]) -> Reading:
    """Read the cells as the first kind that fits them, or else as free text."""
    return next(filter(None, (kind(cells) for kind in _KINDS)), Reading({}))
