"""The projects that a worker keeps in memory between rounds."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from samewise.run.findings import Findings
from samewise.store.rounds import Snapshot
from worker.pace import Pace
from worker.replica import Replica
from worker.reporting import Reporter

LEAST_SIZE = 100
"""The smallest project takes the memory of about this many items."""
ENTRIES_AN_ITEM = 20
"""About this many answers take the memory of one item with a text prior."""


@dataclass
class Resident:
    """A project in memory, and what its last round published."""

    replica: Replica
    reporter: Reporter
    revision: int
    load_seconds: float = 0
    versions: tuple[str, ...] = ()
    """The states of the project from which it may go on: those that no other worker's round has made."""
    blocks: dict[bytes, bytes] = field(default_factory=dict)
    pace: Pace = field(default_factory=Pace)
    findings: Findings | None = None

    @property
    def size(self) -> int:
        return max(len(self.replica.ids) + self.replica.entries // ENTRIES_AN_ITEM, LEAST_SIZE)


class Cache:
    """`most_size` is in items, over all projects. The latest project is kept whatever its size."""

    def __init__(self, most_size: int) -> None:
        self._most_size = most_size
        self._residents: dict[str, Resident] = {}
        self._size = 0

    def __iter__(self) -> Iterator[str]:
        return iter(self._residents)

    def peek(self, project: str) -> Resident | None:
        """Return a project, and count that as a use: one that only serves matches has no rounds."""
        if resident := self._residents.pop(project, None):
            self._residents[project] = resident
        return resident

    def take(self, snapshot: Snapshot) -> Resident | None:
        """Remove a project and return it, unless the last round was another worker's."""
        resident = self.drop(snapshot.project)
        if resident is None or snapshot.version not in resident.versions:
            return None
        # A server that is not durable may have come back with a shorter log.
        fields, replica = snapshot.fields, resident.replica
        return (
            resident
            if replica.entries <= fields.number("entries") and len(replica.ids) <= fields.number("items")
            else None
        )

    def put(self, project: str, resident: Resident) -> None:
        """Keep a project, at the cost of those that have gone longest unused."""
        while self._residents and self._size + resident.size > self._most_size:
            self.drop(next(iter(self._residents)))
        self._residents[project] = resident
        self._size += resident.size

    def drop(self, project: str) -> Resident | None:
        if resident := self._residents.pop(project, None):
            self._size -= resident.size
        return resident
