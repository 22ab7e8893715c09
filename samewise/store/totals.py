"""The counts behind the metrics. They live in Redis, so every process reports the same and none loses any."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import accumulate
from typing import Any, Self

from samewise.store.connection import Connection
from samewise.store.fields import Fields
from samewise.store.projects import read_all
from samewise.store.status import Status

# Upper bounds, as powers of two of a millisecond: 16 ms to 70 minutes, and 1 ms to a minute.
_ANSWER_BOUNDS = (4, 6, 8, 9, 10, 11, 12, 13, 14, 15, 16, 18, 20, 22)
_ROUND_BOUNDS = (0, 2, 4, 6, 8, 10, 12, 14, 16)


@dataclass(frozen=True)
class Histogram:
    buckets: list[tuple[str, int]]
    """Upper bounds in seconds, ending with "+Inf", and how many were at or below each."""
    sum: float

    @classmethod
    def from_counts(cls, stored: dict[str, int], bounds: tuple[int, ...]) -> Self:
        below = list(accumulate(stored.get(str(power), 0) for power in range(64)))
        buckets = [(str(2**power / 1000), below[power]) for power in bounds]
        return cls([*buckets, ("+Inf", below[-1])], stored.get("sum", 0) / 10**6)


@dataclass(frozen=True)
class Totals:
    status: Status
    answers_accepted: int
    answers_undone: int
    answers_unfolded: int
    leases_granted: int
    leases_expired: int
    leases_skipped: int
    answer_seconds: Histogram
    round_seconds: dict[str, Histogram]
    """By phase."""

    @classmethod
    def from_reply(cls, project: str, reply: dict[str, Any]) -> Self:
        fields = Fields(reply["fields"])
        counts: defaultdict[str, dict[str, int]] = defaultdict(dict)
        for field, count in dict(reply["histograms"]).items():
            name, _, bucket = field.rpartition(":")
            counts[name][bucket] = int(count)
        return cls(
            status=Status.from_reply(project, reply),
            answers_accepted=fields.number("accepted"),
            answers_undone=fields.number("undone"),
            answers_unfolded=fields.number("accepted") - fields.number("accepted_folded"),
            leases_granted=fields.number("leases_granted"),
            leases_expired=fields.number("leases_expired"),
            leases_skipped=fields.number("leases_skipped"),
            answer_seconds=Histogram.from_counts(counts.pop("answer", {}), _ANSWER_BOUNDS),
            round_seconds={
                name.removeprefix("round:"): Histogram.from_counts(stored, _ROUND_BOUNDS)
                for name, stored in sorted(counts.items())
            },
        )


class AllTotals:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    async def read(self) -> list[Totals]:
        return [Totals.from_reply(*found) for found in await read_all(self._connection, histograms=True)]
