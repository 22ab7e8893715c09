"""Sending concurrent commands together.

Redis then syncs its file once for all of them, callers are served in order, and a process needs few
connections however many requests it has in hand.
"""

import asyncio
from collections import deque
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from samewise.store.errors import StoreUnavailable
from samewise.store.layout import FENCE_CHANNEL
from samewise.store.primary import Primary, is_demotion

REPLY_SECONDS = 4
REPLICA_SECONDS = 1
MOST_IN_FLIGHT = 4
MOST_AT_ONCE = 128
MOST_BYTES = 200_000
"""A script's time follows its arguments, and a batch must end well within REPLY_SECONDS."""

Command = tuple[str | bytes | float, ...]
Fences = Callable[[Sequence[Command]], list[Command]]
"""Gives commands to follow some writes. Any that succeeds reaches the replicas, even from a full server."""


def fence_by_message(_writes: Sequence[Command]) -> list[Command]:
    return [("PUBLISH", FENCE_CHANNEL, "")]


class _Call(NamedTuple):
    command: Command
    size: int
    writes: bool
    reply: asyncio.Future[Any]


class Pipeliner:
    def __init__(self, primary: Primary, replicas: int, fences: Fences) -> None:
        self._primary = primary
        self._replicas = replicas
        self._fences = fences
        self._waiting: deque[_Call] = deque()
        self._senders: set[asyncio.Task[Any] | None] = set()
        self._sender_starting = False

    def send(self, command: Command, size: int = 0, *, writes: bool = False) -> asyncio.Future[Any]:
        """Return the future reply. It fails with TimeoutError if the server keeps silent."""
        reply = asyncio.get_running_loop().create_future()
        self._waiting.append(_Call(command, size, writes, reply))
        if not self._sender_starting and len(self._senders) < MOST_IN_FLIGHT:
            self._sender_starting = True
            self._senders.add(asyncio.create_task(self._send_all()))
        return reply

    async def _send_all(self) -> None:
        self._sender_starting = False
        try:
            while self._waiting:
                await self._send_batch(self._next_batch())
        finally:
            self._senders.discard(asyncio.current_task())

    def _next_batch(self) -> list[_Call]:
        batch: list[_Call] = []
        size = 0
        while self._waiting and len(batch) < MOST_AT_ONCE and size < MOST_BYTES:
            if not (call := self._waiting.popleft()).reply.cancelled():
                batch.append(call)
                size += call.size
        return batch

    async def _send_batch(self, batch: list[_Call]) -> None:
        try:
            async with asyncio.timeout(REPLY_SECONDS):
                asked = self._primary.redis
                results = await self._exchange(batch)
                if self._primary.redis is not asked and any(map(is_demotion, results)):
                    results = await self._exchange(batch)
        except Exception as error:
            # Those still waiting would meet the same end, only later.
            batch += self._waiting
            self._waiting.clear()
            results = [error] * len(batch)
        for (*_, reply), result in zip(batch, results, strict=True):
            if reply.done():
                continue
            if isinstance(result, Exception):
                reply.set_exception(result)
            else:
                reply.set_result(result)

    async def _exchange(self, batch: list[_Call]) -> list[Any]:
        redis = self._primary.redis
        pipeline = redis.pipeline(transaction=False)
        for call in batch:
            pipeline.execute_command(*call.command)
        if confirming := self._replicas and any(call.writes for call in batch):
            # WAIT covers only what this connection has sent to the replicas. A repeated call writes nothing,
            # yet vouches for its first run. A fence goes to them after all that.
            for fence in self._fences([call.command for call in batch if call.writes]):
                pipeline.execute_command(*fence)
            pipeline.execute_command("WAIT", self._replicas, int(REPLICA_SECONDS * 1000))
        results: list[Any] = await pipeline.execute(raise_on_error=False)
        if any(map(is_demotion, results)):
            self._primary.leave(redis)
        if not confirming:
            return results
        results, (*fences, reached) = results[: len(batch)], results[len(batch) :]
        failure = self._unconfirmed(fences, reached)
        return [(call.writes and failure) or result for call, result in zip(batch, results, strict=True)]

    def _unconfirmed(self, fences: list[Any], reached: int | Exception) -> Exception | None:
        if isinstance(reached, Exception):
            return reached
        refusals = [fence for fence in fences if isinstance(fence, Exception)]
        if len(refusals) == len(fences):
            return refusals[0]
        if reached < self._replicas:
            return StoreUnavailable(f"Only {reached} of {self._replicas} Redis replicas confirmed the write.")
        return None
