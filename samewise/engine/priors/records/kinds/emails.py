"""E-mail addresses, without a display name, a +tag or the dots before the @."""

import re
from collections.abc import Sequence

from samewise.engine.priors.records.kinds.reading import Reading, mostly

_ADDRESS = re.compile(r"(?:.*<|mailto:)?([^\s@<+]+)(?:\+[^\s@]*)?@([^\s@>]+)>?", re.IGNORECASE)


def read_emails(cells: Sequence[str]) -> Reading | None:
    """Read a column of addresses."""
    if not mostly(cells, _ADDRESS.fullmatch):
        return None
    found = {cell: parts for cell in cells if (parts := _ADDRESS.fullmatch(cell))}
    return Reading({cell: f"{parts[1].replace('.', '')}@{parts[2]}" for cell, parts in found.items()})
