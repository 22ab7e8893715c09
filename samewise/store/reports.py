"""What the worker publishes beside the clustering: the progress so far, and how often each source errs."""

import json
from typing import Any, NamedTuple

from samewise.store.connection import Connection
from samewise.store.layout import key

Interval = tuple[float, float, float]
"""Low, estimate and high."""


class Point(NamedTuple):
    """Where a project stood after one round."""

    at: float
    answers: int
    spent: float
    clusters: int
    estimated_accuracy: float | None


class Quality(NamedTuple):
    missed: Interval
    """The share of same pairs that it calls different."""
    invented: Interval
    """The share of different pairs that it calls the same."""


class Reports:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    async def history(self, project: str) -> list[Point]:
        """Return a few hundred points at most, oldest first."""
        return [Point(*point) for point in await self.document(project, "history") or ()]

    async def annotators(self, project: str) -> dict[str, Quality]:
        return _qualities(await self.document(project, "annotators"))

    async def oracles(self, project: str) -> dict[str, Quality]:
        return _qualities(await self.document(project, "oracles"))

    async def document(self, project: str, name: str) -> Any:
        """Return the settings or something that a round published, or None."""
        await self._connection.fields(project)
        return json.loads(await self._connection.call("HGET", key(project, "documents"), name) or "null")


def _qualities(stored: dict[str, Any] | None) -> dict[str, Quality]:
    return {
        name: Quality(tuple(missed), tuple(invented)) for name, (missed, invented) in (stored or {}).items()
    }
