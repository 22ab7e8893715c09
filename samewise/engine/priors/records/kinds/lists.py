"""Lists, such as authors or tags, whose order says nothing."""

import re
from collections.abc import Sequence

from samewise.engine.priors.records.kinds.reading import Reading, mostly

_SEPARATOR = re.compile(r"\s*(?:[;|]|\*\*)\s*")


def read_lists(cells: Sequence[str]) -> Reading | None:
    """Sort each cell's entries. Commas are left alone, since addresses and sentences have them too."""
    if not mostly(cells, _SEPARATOR.search):
        return None
    return Reading({cell: _spell(cell) for cell in cells}, spell=_spell)


def _spell(cell: str) -> str:
    return "; ".join(sorted(set(_SEPARATOR.split(cell.casefold()))))
