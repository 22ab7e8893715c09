"""The worker's side of the store: finding projects that are due, and beginning and publishing rounds."""

import json
from collections.abc import AsyncIterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import chain
from typing import Literal, NamedTuple

from samewise.run.money import from_units, to_units
from samewise.store.connection import Connection, encode
from samewise.store.fields import Fields
from samewise.store.layout import DUE, DUE_CHANNEL, WORKERS, new_token
from samewise.store.listener import subscribe
from samewise.store.redis_cluster.due import DueFinder
from samewise.store.terms import milliseconds

LOCK_SECONDS = 6.0
"""A round's lock lasts this long after its last heartbeat, so this is what a killed worker costs."""
WORKER_SECONDS = 10
_DUE_AT_ONCE = 100

Verdict = Literal["repeat", "idle"]
"""A round found only pairs that a visitor has already answered, or none at all."""


class Visitor(NamedTuple):
    """An annotator who is asking for one oracle's queries."""

    oracle: str
    annotator: str


class Offer(NamedTuple):
    """A pair for the queue."""

    positions: tuple[int, int]
    left: str
    right: str
    oracle: str
    cost: Decimal
    alike: Sequence[str] = ()
    """The ids of sure members of the cluster of `left`."""


@dataclass(frozen=True)
class Snapshot:
    """A project at the start of a round."""

    project: str
    token: str
    fields: Fields
    out: list[tuple[int, int, str]]
    """The positions and the oracle of each leased pair."""
    present: dict[Visitor, int]
    """Who is asking, and how many queries they wanted if they got too few."""
    imminent: Sequence[tuple[int, int, str]] = ()
    """The head of the queue, which will probably be leased before this round ends. In the form of `out`."""
    group: int = 1
    """The largest grid that someone who is present has asked for."""

    @property
    def version(self) -> str:
        """The token of the last round, or before the first of the upload: no other project has had it."""
        return self.fields.get("published") or self.fields["last_upload"]

    def room(self, oracle: str) -> Decimal:
        """Return what an oracle may still reserve, within the budget and its cap."""
        return from_units(min(self.fields.number("room"), self.fields.number(f"room:{oracle}")))


@dataclass(frozen=True)
class Outcome:
    """What a round publishes."""

    offers: Sequence[Offer]
    verdicts: Mapping[Visitor, Verdict]
    stop_reason: str | None
    clusters: int
    blocks: Mapping[bytes, bytes]
    """The blocks of the clustering that changed."""
    documents: Mapping[str, object]
    seconds: Mapping[str, float]
    """By phase."""
    fold_every: int
    """This many new answers start the next round at once."""
    settle_seconds: float
    """Fewer start it after this long."""
    head_start_seconds: float
    """How long other workers leave a due round to this one, which has the project in memory."""
    leases_a_round: int = 0
    """How many leases to expect while the next round runs."""
    group: int = 1
    """The size of the grids that the offers form."""


class Rounds:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._finder = DueFinder(connection) if connection.clustered else None

    async def announcements(self, worker: str) -> AsyncIterator[tuple[str, float]]:
        """Yield a project and the seconds until its next round, as soon as one is planned for `worker`."""
        async for message in subscribe(self._connection, DUE_CHANNEL):
            if not message:
                continue
            news = json.loads(message)
            if self._finder:
                self._finder.expect(news["project"], max(news["delay"], 0) / 1000)
            if news.get("worker", worker) == worker:
                yield news["project"], news["delay"] / 1000

    async def overdue(self) -> list[str]:
        """Return projects whose round no worker has begun, or whose lock has run out. Oldest first."""
        if self._finder:
            return await self._finder.overdue()
        now = await self._connection.now()
        found = await self._connection.call("ZRANGEBYSCORE", DUE, "-inf", now, "LIMIT", 0, _DUE_AT_ONCE)
        return [project.decode() for project in found]

    async def check_in(self, worker: str) -> None:
        """Say that a worker is alive."""
        await self._connection.run("check_in", "any", worker=worker, duration=milliseconds(WORKER_SECONDS))

    async def check_out(self, worker: str) -> None:
        await self._connection.call("ZREM", WORKERS, worker)

    async def leave(self, project: str, worker: str, token: str | None = None) -> None:
        """Let any worker have a project at once, also if the round `token` has it locked."""
        await self._connection.run("leave", project, worker=worker, token=token)

    async def begin(self, project: str, worker: str, *, again: bool = False) -> Snapshot | float | None:
        """Lock a project if a round is due. If one is due later for `worker`, return the seconds to wait.

        `again` replaces a round that this worker began and has given up.
        """
        token, duration = new_token(), milliseconds(LOCK_SECONDS)
        reply = await self._connection.run(
            "begin_round", project, token=token, worker=worker, lock_duration=duration, again=again
        )
        if "fields" not in reply:
            return reply["delay"] / 1000 if "delay" in reply else None
        demand = dict(reply["demand"])
        return Snapshot(
            project,
            token,
            Fields(reply["fields"]),
            out=[(*_positions(pair), oracle) for pair, oracle in dict(reply["out"]).items()],
            present={Visitor(*json.loads(name)): int(demand.get(name, 0)) for name in reply["present"]},
            imminent=[(*_positions(offer["pair"]), offer["oracle"]) for offer in reply["imminent"]],
            group=max((int(demand.get(f"group:{name}", 1)) for name in reply["present"]), default=1),
        )

    async def hold(self, snapshot: Snapshot, notice: Mapping[str, object] | None = None) -> bool:
        """Extend the lock and return whether we still hold it. `notice` joins the report for this round."""
        held = await self._connection.run(
            "hold_round",
            snapshot.project,
            token=snapshot.token,
            lock_duration=milliseconds(LOCK_SECONDS),
            notice=encode(notice).decode() if notice else None,
        )
        return bool(held)

    async def publish(self, snapshot: Snapshot, outcome: Outcome, worker: str) -> bool:
        """End a round. If a newer one has begun, change nothing and return False."""
        seen = snapshot.fields
        fields = {
            "entries_folded": seen.number("entries"),
            "accepted_folded": seen.number("accepted"),
            "answers_folded": seen.answers,
            "clusters": outcome.clusters,
            "worker": worker,
            "fold_every": outcome.fold_every,
            "leases_a_round": outcome.leases_a_round,
            "queued_group": outcome.group,
            "settle": milliseconds(outcome.settle_seconds),
            "head_start": milliseconds(outcome.head_start_seconds),
        }
        published = await self._connection.run(
            "publish_round",
            snapshot.project,
            *chain.from_iterable(outcome.blocks.items()),
            token=snapshot.token,
            revision=seen.number("revision"),
            fields=fields,
            offers=[_stored(offer) for offer in outcome.offers],
            verdicts=[[*visitor, verdict] for visitor, verdict in outcome.verdicts.items()],
            documents={name: encode(document).decode() for name, document in outcome.documents.items()},
            milliseconds={phase: seconds * 1000 for phase, seconds in outcome.seconds.items()},
            stop_reason=outcome.stop_reason,
        )
        return bool(published)


def _positions(pair: str) -> tuple[int, int]:
    low, high = pair.split(":")
    return int(low), int(high)


def _stored(offer: Offer) -> dict[str, object]:
    alike = {"alike": list(offer.alike)} if offer.alike else {}
    return {
        **alike,
        "pair": f"{min(offer.positions)}:{max(offer.positions)}",
        "left": offer.left,
        "right": offer.right,
        "oracle": offer.oracle,
        "cost": str(to_units(offer.cost)),
    }
