"""Who has answered, how fast and how well, and whose answers are set aside."""

from collections import Counter, defaultdict
from dataclasses import dataclass

from samewise.store.connection import Connection
from samewise.store.layout import key
from samewise.store.reports import Quality, Reports


@dataclass(frozen=True)
class Annotator:
    name: str
    answers: int
    leases: int
    discarded: bool
    seconds: float | None
    """The mean time from a lease to its answer."""
    quality: Quality | None


class Annotators:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    async def read(self, project: str) -> list[Annotator]:
        """Return everyone who has leased or answered, by name."""
        qualities = await Reports(self._connection).annotators(project)
        return [
            Annotator(
                name=name,
                answers=counts["answers"],
                leases=counts["leases"],
                discarded=bool(counts["discarded"]),
                seconds=counts["took"] / counts["timed"] / 1000 if counts["timed"] else None,
                quality=qualities.get(name),
            )
            for name, counts in sorted((await self._counts(project)).items())
        ]

    async def discarded(self, project: str) -> set[str]:
        return {name for name, counts in (await self._counts(project)).items() if counts["discarded"]}

    async def discard(self, project: str, name: str) -> None:
        """Let an annotator's answers count for nothing, and hand them no more queries."""
        await self._connection.run("discard", project, annotator=name, discarded=True)

    async def restore(self, project: str, name: str) -> None:
        await self._connection.run("discard", project, annotator=name, discarded=False)

    async def _counts(self, project: str) -> dict[str, Counter[str]]:
        counts: defaultdict[str, Counter[str]] = defaultdict(Counter)
        for field, count in (await self._connection.call("HGETALL", key(project, "annotators"))).items():
            what, _, name = field.decode().partition(":")
            counts[name][what] = int(count)
        return counts
