"""The leases that a runner holds, kept alive until it lets go of them."""

import asyncio
import time
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial

from oracle_adapters.pacing import Retrier, wait_for
from oracle_adapters.protocol import Skip
from oracle_adapters.transport import Lease, Transport

# Halfway leaves time for retries, and spends few of a lease's capped renewals.
_RENEW_AT = 0.5


@dataclass(slots=True)
class _Holding:
    interval: float
    renew_at: float


class Holdings:
    """`query_id in holdings` is true from `add` until the lease is dropped, released or lost."""

    def __init__(self, transport: Transport, retrying: Retrier) -> None:
        self._transport = transport
        self._retrying = retrying
        self._held: dict[str, _Holding] = {}
        self._next_renewal: float | None = None
        self._sooner = asyncio.Event()

    def __contains__(self, query_id: str) -> bool:
        return query_id in self._held

    def add(self, leases: Iterable[Lease]) -> None:
        for lease in leases:
            interval = lease.seconds * _RENEW_AT
            holding = self._held[lease.query.id] = _Holding(interval, time.monotonic() + interval)
            if self._next_renewal is None or holding.renew_at < self._next_renewal:
                self._sooner.set()

    def drop(self, query_id: str) -> None:
        """Stop renewing a lease, without telling the server."""
        self._held.pop(query_id, None)

    async def release(self, query_id: str, skip: Skip | None = None) -> None:
        await self._retrying(partial(self._transport.release, query_id, skip))
        self.drop(query_id)

    async def give_back(self, query_ids: Iterable[str] | None = None) -> None:
        """Return these queries (by default, all) to the queue, as far as they are still held."""
        held = self._held.keys() & (self._held if query_ids is None else query_ids)
        await asyncio.gather(*map(self.release, held))

    async def renew_forever(self) -> None:
        while True:
            now = time.monotonic()
            due = [query_id for query_id, holding in self._held.items() if holding.renew_at <= now]
            await asyncio.gather(*map(self._renew, due))
            await self._sleep_until_due()

    async def _renew(self, query_id: str) -> None:
        if not await self._retrying(partial(self._transport.renew, query_id)):
            self.drop(query_id)
        elif holding := self._held.get(query_id):
            holding.renew_at = time.monotonic() + holding.interval

    async def _sleep_until_due(self) -> None:
        self._sooner.clear()
        self._next_renewal = min((holding.renew_at for holding in self._held.values()), default=None)
        await wait_for(
            self._sooner, None if self._next_renewal is None else self._next_renewal - time.monotonic()
        )
