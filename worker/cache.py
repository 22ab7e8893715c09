"""The projects that a worker keeps in memory between rounds."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from samewise.store.rounds import Snapshot
from worker.pace import Pace
from worker.replica import Replica
from worker.reporting import Reporter

MOST_PROJECTS = 256
MOST_ROWS = 3_000_000
"""Items and log entries, over all projects. The latest project is kept whatever its size."""


@dataclass
class Resident:
    """A project in memory, and what its last round published."""

    replica: Replica
    reporter: Reporter
    revision: int
    load_seconds: float = 0
    token: str = ""
    blocks: dict[bytes, bytes] = field(default_factory=dict)
    pace: Pace = field(default_factory=Pace)

    @property
    def rows(self) -> int:
        return len(self.replica.ids) + self.replica.entries


class Cache:
    def __init__(self, most_projects: int = MOST_PROJECTS, most_rows: int = MOST_ROWS) -> None:
        self._most_projects = most_projects
        self._most_rows = most_rows
        self._residents: dict[str, Resident] = {}
        self._rows = 0

    def __iter__(self) -> Iterator[str]:
        return iter(self._residents)

    def take(self, snapshot: Snapshot) -> Resident | None:
        """Remove a project and return it, unless the last round was not its own."""
        resident = self.drop(snapshot.project)
        return resident if resident and resident.token == snapshot.fields.get("published") else None

    def put(self, project: str, resident: Resident) -> None:
        """Keep a project, at the cost of those that have gone longest without a round."""
        while self._residents and (
            len(self._residents) >= self._most_projects or self._rows + resident.rows > self._most_rows
        ):
            self.drop(next(iter(self._residents)))
        self._residents[project] = resident
        self._rows += resident.rows

    def drop(self, project: str) -> Resident | None:
        if resident := self._residents.pop(project, None):
            self._rows -= resident.rows
        return resident
