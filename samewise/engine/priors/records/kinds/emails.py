"""E-mail addresses, without a display name, a +tag or the dots before the @."""

import re
from collections.abc import Sequence

from samewise.engine.priors.records.kinds.reading import Reading, mostly

_ADDRESS = re.compile(r"(?:.*<|mailto:)?([^\s@<+]+)(?:\+[^\s@]*)?@([^\s@>]+)>?", re.IGNORECASE)


def read_emails(cells: Sequence[str]) -> Reading | None:
    """Read a column of addresses."""
    if not mostly(cells, _ADDRESS.fullmatch):
        return None
    return Reading({cell: _spell(cell) for cell in cells}, spell=_spell)


def _spell(cell: str) -> str:
    parts = _ADDRESS.fullmatch(cell)
    return f"{parts[1].replace('.', '')}@{parts[2]}" if parts else cell
