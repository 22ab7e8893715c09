"""Which primary serves each hash slot, as the cluster last said."""

import asyncio
import random
import time
from itertools import count
from typing import Any

from redis.crc import REDIS_CLUSTER_HASH_SLOTS, key_slot
from redis.exceptions import ResponseError

from samewise.store.address import Address, Endpoint
from samewise.store.errors import Misconfigured, MissingRight, StoreUnavailable
from samewise.store.failures import translated_errors
from samewise.store.redis_cluster.slots import fence_by_writes
from samewise.store.server import Server

ASK_SECONDS = 1
REFRESH_SECONDS = 0.05
"""Every call to a lost node wants a refresh, so they are at least this far apart."""


class Topology:
    def __init__(self, address: Address) -> None:
        self._address = address
        self._nodes: dict[Endpoint, Server] = {}
        self._members = [self._node(seed) for seed in address.seeds]
        self.owners: list[Server | None] = [None] * REDIS_CLUSTER_HASH_SLOTS
        self.primaries: list[Server] = []
        self._refreshing: asyncio.Task[StoreUnavailable | None] | None = None
        self._refreshed_at = -REFRESH_SECONDS

    async def refresh(self, seconds: float, informant: Server | None = None) -> None:
        """Ask the cluster again, `informant` first. Callers share the asking, which outlasts their wait."""
        if self._refreshing is None or self._refreshing.done():
            self._refreshing = asyncio.create_task(self._ask_in_turn(informant))
        done, _ = await asyncio.wait([self._refreshing], timeout=seconds)
        if failure := done.pop().result() if done else StoreUnavailable("The Redis Cluster does not reply."):
            raise failure

    def tags(self) -> list[str]:
        """Return a hash tag for each primary. None is a project's id."""
        found: dict[Server | None, str] = {}
        candidates = (f":{number}" for number in count())
        while not all(primary in found for primary in self.primaries):
            tag = next(candidates)
            found.setdefault(self.owners[key_slot(tag.encode())], tag)
        return [found[primary] for primary in self.primaries]

    async def close(self) -> None:
        if self._refreshing:
            self._refreshing.cancel()
            await asyncio.wait([self._refreshing])
        await asyncio.gather(*(node.close() for node in self._nodes.values()))

    async def _ask_in_turn(self, informant: Server | None) -> StoreUnavailable | None:
        await asyncio.sleep(self._refreshed_at + REFRESH_SECONDS - time.monotonic())
        # The order varies, so that a node that is cut off from the rest does not mislead for long.
        nodes = random.sample(self._members, len(self._members))
        failures = []
        try:
            for node in sorted(nodes, key=lambda node: node is not informant):
                try:
                    self._adopt(await _slots_known_to(node), node)
                    return None
                except StoreUnavailable as failure:
                    failures.append(failure)
            return max(failures, key=lambda failure: isinstance(failure, Misconfigured))
        finally:
            self._refreshed_at = time.monotonic()

    def _adopt(self, ranges: list[Any], informant: Server) -> None:
        own_host = next(endpoint.host for endpoint, node in self._nodes.items() if node is informant)
        owners: list[Server | None] = [None] * REDIS_CLUSTER_HASH_SLOTS
        members = list(map(self._node, self._address.seeds))
        for first, last, *servers in ranges:
            # No host means the one that was asked.
            nodes = [
                self._node(Endpoint(host.decode() if host else own_host, port)) for host, port, *_ in servers
            ]
            owners[first : last + 1] = [nodes[0]] * (last + 1 - first)
            members += nodes
        self.owners, self._members = owners, list(dict.fromkeys(members))
        self.primaries = sorted(filter(None, set(owners)), key=lambda node: node.name)

    def _node(self, endpoint: Endpoint) -> Server:
        if endpoint not in self._nodes:
            url, replicas = self._address.url_of(endpoint), self._address.replicas
            self._nodes[endpoint] = Server(url, replicas, f"Redis node {endpoint}", fence_by_writes)
        return self._nodes[endpoint]


async def _slots_known_to(node: Server) -> list[Any]:
    try:
        with translated_errors():
            async with asyncio.timeout(ASK_SECONDS):
                ranges: list[Any] = await node.send(("CLUSTER", "SLOTS"))
    except MissingRight:
        raise MissingRight("The Redis user lacks rights. Add to its ACL: +cluster|slots") from None
    except ResponseError as error:
        raise Misconfigured(f"The URL says cluster=true, but {node.name} replies: {error}") from error
    if not ranges:
        raise StoreUnavailable("The Redis Cluster has no slots assigned yet.")
    return ranges
