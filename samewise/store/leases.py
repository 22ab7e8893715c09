"""Handing out queries, and taking them back."""

import asyncio
import json
import random
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Self

from samewise.run.money import from_units
from samewise.store.connection import Connection
from samewise.store.items import Item
from samewise.store.layout import key, new_token
from samewise.store.listener import Line, Listener
from samewise.store.status import State
from samewise.store.terms import cost_units, milliseconds

MAX_RENEWALS = 60
LOOK_SECONDS = 10
"""A long poll looks again at least this often even without news, which also shows that it is still there."""


@dataclass(frozen=True)
class Again:
    """Why a pair is asked a second time."""

    value: float
    """The first answer."""
    reason: str | None


@dataclass(frozen=True)
class Lease:
    id: str
    left: Item
    right: Item
    expires_at: float
    oracle: str
    cost: Decimal
    """What is reserved for the answer."""
    seconds: float
    """How long it lasts, for a holder whose clock cannot be trusted."""
    again: Again | None = None
    alike: Sequence[Item] = ()
    """Sure members of the cluster of `left`."""

    @classmethod
    def from_query(cls, query: dict[str, Any]) -> Self:
        left, right, *alike = map(json.loads, query["items"])
        cost = from_units(int(query["cost"]))
        again = query.get("again")
        return cls(
            query["id"],
            left,
            right,
            query["expires_at"] / 1000,
            query["oracle"],
            cost,
            query["duration"] / 1000,
            Again(float(again["value"]), again.get("reason")) if again else None,
            tuple(alike),
        )


@dataclass(frozen=True)
class Handout:
    state: State
    leases: list[Lease]
    capped: bool = False
    """Whether the annotator has given all the answers that they may, or is discarded."""


class Leases:
    def __init__(self, connection: Connection, listener: Listener) -> None:
        self._connection = connection
        self._listener = listener

    async def take(
        self,
        project: str,
        annotator: str,
        *,
        count: int = 1,
        wait: float = 0.0,
        oracle: str | None = None,
        seconds: float | None = None,
        max_answers: int | None = None,
        max_held: int | None = None,
        pooled: bool = False,
        group: int = 1,
    ) -> Handout:
        """Lease up to `count` queries, waiting up to `wait` seconds for the first.

        `seconds` replaces the project's `lease_seconds`. `max_held` caps the annotator's leases, and
        `max_answers` their answers and leases together. `pooled` queries will be passed on to a crowd, so
        each answer names its own annotator. With `group`, they come in runs that share their left item.
        """
        deadline = time.monotonic() + wait
        request = {"annotator": annotator, "count": count, "oracle": oracle, "pooled": pooled or None}
        request |= {"max_answers": max_answers, "max_held": max_held, "group": group if group > 1 else None}
        request["duration"] = None if seconds is None else milliseconds(seconds)
        # Watching starts first, or news between an empty reply and the wait would be lost.
        with self._listener.watch(project, oracle) as (line, news):
            while True:
                news.clear()
                pause = min(max(deadline - time.monotonic(), 0), LOOK_SECONDS * random.uniform(0.5, 1))
                handout = await self._look(project, line, pause, request)
                if handout.leases or handout.capped or handout.state == "done" or not pause:
                    return handout
                line.pass_on()
                with suppress(TimeoutError):
                    async with asyncio.timeout(0 if self._listener.ended else pause):
                        await news.wait()
                if self._listener.ended:
                    return handout

    async def ask_again(self, project: str, answers: Sequence[int], reason: str) -> Lease | None:
        """Lease the pair of `answers` to their annotator, whose last word will replace them.

        Return None while the project is paused, the pair is out, or another pair is being asked again.
        """
        query = await self._connection.run(
            "ask_again", project, token=new_token(), answers=answers, reason=reason
        )
        return Lease.from_query(query) if query else None

    async def held(self, project: str, annotator: str, count: int) -> list[Lease]:
        """Return up to `count` of the annotator's live leases."""
        queries = await self._connection.run("held", project, annotator=annotator, count=count)
        return list(map(Lease.from_query, queries))

    async def oracles_of(self, project: str, query_ids: Sequence[str]) -> set[str]:
        """Return the oracles that these queries were leased for. An answered or unknown one adds none."""
        stored = (
            await self._connection.call("HMGET", key(project, "queries"), *query_ids) if query_ids else []
        )
        return {query["oracle"] for query in map(json.loads, filter(None, stored)) if "oracle" in query}

    async def renew(self, project: str, query_id: str, *, annotator: str | None = None) -> float:
        """Give a live lease its full duration again, and return when it now expires."""
        expires_at: int = await self._connection.run(
            "renew",
            project,
            token=new_token(),
            query=query_id,
            annotator=annotator,
            most_renewals=MAX_RENEWALS,
        )
        return expires_at / 1000

    async def release(
        self,
        project: str,
        query_id: str,
        *,
        skip: bool = True,
        annotator: str | None = None,
        cost: Decimal | float | None = None,
    ) -> None:
        """Give a query back unanswered. After a skip, its annotator is never handed that pair again.

        `cost` is what the failed attempt cost all the same.
        """
        units = None if cost is None else cost_units(cost, "cost")
        await self._connection.run(
            "release", project, query=query_id, skip=skip, annotator=annotator, cost=units
        )

    async def _look(self, project: str, line: Line, pause: float, request: Mapping[str, object]) -> Handout:
        untold = line.untold  # News that comes meanwhile has a list of its own.
        reply = await self._connection.run(
            "lease", project, token=new_token(), wait=milliseconds(pause), **request
        )
        if not reply["more"]:
            untold.clear()
        return Handout(reply["state"], list(map(Lease.from_query, reply["queries"])), reply["capped"])
