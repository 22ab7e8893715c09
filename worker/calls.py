"""Replying to the services' calls, from what each project's last round found. No round waits for them."""

import asyncio
import logging
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from samewise.errors import InputError, NoFieldsError
from samewise.run.findings import Findings
from samewise.run.values import Waterfall
from samewise.store import Store, StoreError
from samewise.store.worker_calls import WorkerCall
from worker.threads import in_thread

SWITCH_SECONDS = 0.0001

logger = logging.getLogger(__name__)


def _explain(findings: Findings, left: int, right: int, together: bool) -> dict[str, Any]:
    if max(left, right) >= len(findings.labels):  # Added since the last round.
        return {"waterfall": Waterfall(), "alike": []}
    return {
        "waterfall": findings.waterfall(left, right),
        "alike": findings.alike_within(left) if together else [],
    }


def _nearest(findings: Findings, item: int, whole: bool, count: int) -> object:
    return findings.nearest(item, whole, count) if item < len(findings.labels) else []


METHODS: dict[str, Callable[..., object]] = {
    "match": Findings.match,
    "model": Findings.model,
    "explain": _explain,
    "nearest": _nearest,
}


@contextmanager
def _quick_switching() -> Iterator[None]:
    """A call lets go of the GIL at each of its many kernels, and a round would then keep it for 5 ms."""
    usual = sys.getswitchinterval()
    sys.setswitchinterval(SWITCH_SECONDS)
    try:
        yield
    finally:
        sys.setswitchinterval(usual)


class Responder:
    def __init__(self, store: Store, findings_of: Callable[[str], Findings | None]) -> None:
        self._calls, self._findings_of = store.worker_calls, findings_of
        self._under_way: set[str] = set()
        # One at a time, so that however many come, the rounds keep their share of the interpreter.
        self._turn = asyncio.Lock()

    async def run(self, worker: str) -> None:
        async with asyncio.TaskGroup() as tasks:
            async for call in self._calls.incoming(worker):
                if call.id not in self._under_way:
                    self._under_way.add(call.id)
                    tasks.create_task(self._respond(call))

    async def _respond(self, call: WorkerCall) -> None:
        try:
            async with self._turn:
                with _quick_switching():
                    reply = await self._reply_to(call)
            with suppress(StoreError):
                await self._calls.reply(call, **reply)
        finally:
            self._under_way.discard(call.id)

    async def _reply_to(self, call: WorkerCall) -> dict[str, object]:
        if (findings := self._findings_of(call.project)) is None:
            return {}
        try:
            return {"result": await in_thread(METHODS[call.method], findings, **call.arguments)}
        except NoFieldsError as error:
            return {"conflict": str(error)}
        except InputError as error:
            return {"refusal": [error.reason, error.field]}
        except Exception as error:
            # The message might quote an item.
            kind, frames = type(error).__name__, "".join(traceback.format_tb(error.__traceback__))
            logger.error("A call about project %s failed with %s:\n%s", call.project, kind, frames)
            return {"failure": kind}
