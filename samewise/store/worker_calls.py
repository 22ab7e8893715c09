"""Calls from a service to the worker that has a project in memory.

They travel on channels, so nothing is stored. A call only reads, so one that may be lost is sent again.
"""

import asyncio
import json
import time
from collections.abc import AsyncIterator
from typing import Any, NamedTuple

from samewise.errors import InputError
from samewise.store.connection import Connection, encode
from samewise.store.errors import Conflict, NoWorker
from samewise.store.layout import CALL_CHANNEL, REPLY_CHANNEL, WORKERS, new_token
from samewise.store.listener import subscribe

RESEND_SECONDS = 1.0
LOADING_SECONDS = 0.1


class WorkerCall(NamedTuple):
    id: str
    caller: str
    project: str
    method: str
    arguments: dict[str, Any]


class WorkerCalls:
    def __init__(self, connection: Connection) -> None:
        self._connection, self._name = connection, new_token()
        self._replies: dict[str, asyncio.Future[dict[str, Any]]] = {}
        self._listening = asyncio.Event()
        self._task: asyncio.Task[None] | None = None
        self.ended = False
        """Set at a shutdown, so that no call goes on waiting."""

    async def call(self, project: str, method: str, patience: float, **arguments: Any) -> Any:
        """Return what the project's worker replies, waiting `patience` seconds for one to load it."""
        call, deadline = (
            WorkerCall(new_token(), self._name, project, method, arguments),
            time.monotonic() + patience,
        )
        self._task = self._task or asyncio.create_task(self._listen())
        try:
            while "result" not in (reply := await self._attempt(call)):
                if "refusal" in reply:
                    raise InputError(*reply["refusal"])
                if "conflict" in reply:
                    raise Conflict(reply["conflict"])
                if "failure" in reply:
                    raise RuntimeError(f"The worker failed with {reply['failure']}; its log has the cause.")
                if self.ended or time.monotonic() > deadline:
                    raise NoWorker(f"No worker has {project} ready yet. Try again soon.")
            return reply["result"]
        finally:
            self._replies.pop(call.id, None)

    async def incoming(self, worker: str) -> AsyncIterator[WorkerCall]:
        """Yield the calls to a worker, for ever."""
        async for message in subscribe(self._connection, CALL_CHANNEL + worker):
            if message:
                yield WorkerCall(*json.loads(message))

    async def reply(self, call: WorkerCall, **reply: object) -> None:
        """Send a `result`, a `refusal`, a `conflict` or a `failure`. None means "not in memory"."""
        await self._connection.call("PUBLISH", REPLY_CHANNEL + call.caller, encode([call.id, reply]))

    async def close(self) -> None:
        if self._task:
            self._task.cancel()
            await asyncio.wait([self._task])

    async def _attempt(self, call: WorkerCall) -> dict[str, Any]:
        connection, reply = self._connection, self._replies.get(call.id)
        if reply is None:
            reply = self._replies[call.id] = asyncio.get_running_loop().create_future()
        fields = await connection.fields(call.project)
        await self._listening.wait()
        if reply.done() or await self._send(call, fields.get("worker")):
            await asyncio.wait([reply], timeout=RESEND_SECONDS)
            if not reply.done():
                return {}
            if self._replies.pop(call.id).result():
                return reply.result()
        if not await self._workers():
            if not fields.number("round"):
                raise Conflict(f"No worker has prepared {call.project} yet. Wait for its first round.")
            raise NoWorker("No worker is running.")
        await connection.run("load", call.project)
        await asyncio.sleep(LOADING_SECONDS)
        return {}

    async def _send(self, call: WorkerCall, worker: str | None) -> bool:
        """Return whether the worker is there to hear it."""
        if worker is None:
            return False
        heard = await self._connection.call("PUBLISH", CALL_CHANNEL + worker, encode(call))
        # A node of a cluster counts only its own listeners.
        return bool(heard) or (self._connection.clustered and worker.encode() in await self._workers())

    async def _workers(self) -> list[bytes]:
        return list(
            await self._connection.call("ZRANGEBYSCORE", WORKERS, await self._connection.now(), "+inf")
        )

    async def _listen(self) -> None:
        async for message in subscribe(self._connection, REPLY_CHANNEL + self._name):
            self._listening.set()
            call_id, content = json.loads(message) if message else (None, {})
            if (reply := self._replies.get(call_id or "")) and not reply.done():
                reply.set_result(content)
