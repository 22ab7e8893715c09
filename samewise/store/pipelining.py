"""Sending concurrent commands together.

Redis then syncs its file once for all of them, callers are served in order, and a process needs few
connections however many requests it has in hand.
"""

import asyncio
from collections import deque
from typing import Any, NamedTuple

from redis.asyncio import Redis

REPLY_SECONDS = 4
MOST_IN_FLIGHT = 4
MOST_AT_ONCE = 128
MOST_BYTES = 200_000
"""A script's time follows its arguments, and a batch must end well within REPLY_SECONDS."""

Command = tuple[str | bytes | float, ...]


class _Call(NamedTuple):
    command: Command
    size: int
    reply: asyncio.Future[Any]


class Pipeliner:
    def __init__(self, redis: Redis) -> None:
        self._redis = redis
        self._waiting: deque[_Call] = deque()
        self._senders: set[asyncio.Task[Any] | None] = set()
        self._sender_starting = False

    def send(self, command: Command, size: int = 0) -> asyncio.Future[Any]:
        """Return the future reply. It fails with TimeoutError if the server keeps silent."""
        reply = asyncio.get_running_loop().create_future()
        self._waiting.append(_Call(command, size, reply))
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
        pipeline = self._redis.pipeline(transaction=False)
        for command, _, _ in batch:
            pipeline.execute_command(*command)
        try:
            async with asyncio.timeout(REPLY_SECONDS):
                results = await pipeline.execute(raise_on_error=False)
        except Exception as error:
            # Those still waiting would meet the same end, only later.
            batch += self._waiting
            self._waiting.clear()
            results = [error] * len(batch)
        for (_, _, reply), result in zip(batch, results, strict=True):
            if reply.done():
                continue
            if isinstance(result, Exception):
                reply.set_exception(result)
            else:
                reply.set_result(result)
