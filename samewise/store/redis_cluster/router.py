"""Sending each command to the primary that has its keys, while slots move and nodes fail.

redis-py's own cluster client cannot end each node's share of a pipeline with a WAIT.
"""

import asyncio
import time
from contextlib import suppress
from typing import Any

from redis import exceptions

from samewise.store.address import Address
from samewise.store.errors import StoreUnavailable
from samewise.store.failures import cluster_code
from samewise.store.pipelining import REPLY_SECONDS, Command
from samewise.store.primary import is_demotion
from samewise.store.redis_cluster.slots import slot_of, touch
from samewise.store.redis_cluster.topology import ASK_SECONDS, Topology
from samewise.store.server import Server

MOVE_SECONDS = 3.0
"""How long a call waits for its slot to arrive. It covers the 2 seconds that a restarted node holds back."""
LEAST_PAUSE_SECONDS = 0.005
MOST_PAUSE_SECONDS = 0.2

_LOST = (exceptions.ConnectionError, exceptions.TimeoutError, OSError, StoreUnavailable)


class Router:
    def __init__(self, address: Address) -> None:
        self.topology = Topology(address)

    async def close(self) -> None:
        await self.topology.close()

    async def send(self, command: Command, size: int = 0, *, writes: bool = False) -> Any:
        slot, deadline, pause = slot_of(command), time.monotonic() + MOVE_SECONDS, 0.0
        while True:
            node = self.topology.owners[slot] or await self._find_owner(slot)
            try:
                return await node.send(command, size, writes=writes)
            except Exception as error:
                await self._prepare_retry(error, slot, node, late=time.monotonic() >= deadline)
            await asyncio.sleep(pause)
            pause = min(max(2 * pause, LEAST_PAUSE_SECONDS), MOST_PAUSE_SECONDS)

    async def primaries(self) -> list[Server]:
        await self.topology.refresh(REPLY_SECONDS)
        return self.topology.primaries

    async def any_full(self) -> bool:
        """Raise unless every primary would store an answer. Return whether one is over its memory limit."""
        return any(
            await asyncio.gather(*(self.send(touch(tag), writes=True) for tag in self.topology.tags()))
        )

    async def _find_owner(self, slot: int) -> Server:
        await self.topology.refresh(REPLY_SECONDS)
        if node := self.topology.owners[slot]:
            return node
        raise StoreUnavailable(f"No node of the Redis Cluster serves slot {slot}.")

    async def _prepare_retry(self, error: Exception, slot: int, node: Server, *, late: bool) -> None:
        """Raise unless another try may fare better."""
        code = cluster_code(error)
        if code == "CROSSSLOT":
            raise ValueError("A command names keys of several slots.") from error
        if not (code or isinstance(error, _LOST) or is_demotion(error)):
            raise error
        # ASK is not followed: scripts cannot run on either node until the move has ended.
        if code not in ("ASK", "TRYAGAIN"):
            with suppress(StoreUnavailable):
                await self.topology.refresh(ASK_SECONDS, node if code == "MOVED" else None)
        if code and late:
            cause = "is down" if code == "CLUSTERDOWN" else f"is still moving slot {slot}"
            raise StoreUnavailable(f"The Redis Cluster {cause}.") from error
        # The command may have run. Like any repeat, one on the node that took over is safe.
        if not code and (late or self.topology.owners[slot] is node):
            raise error
