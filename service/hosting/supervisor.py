"""Child processes that are restarted when they die and never outlive this one."""

import asyncio
import logging
import os
import signal
import sys
import time
from collections.abc import AsyncIterator, Mapping, Sequence
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass, field

from service.hosting import guard

log = logging.getLogger(__name__)

FIRST_PAUSE_SECONDS = 0.1
LONGEST_PAUSE_SECONDS = 5.0


@dataclass
class Child:
    name: str
    command: Sequence[str]
    env: Mapping[str, str] = field(default_factory=dict)
    inherited_fds: Sequence[int] = ()
    deaths: int = 0


@asynccontextmanager
async def supervised(child: Child) -> AsyncIterator[Child]:
    """Keep `child` running for the length of the block."""
    keeper = asyncio.create_task(_keep_running(child))
    try:
        yield child
    finally:
        keeper.cancel()
        await asyncio.wait([keeper])


async def _keep_running(child: Child) -> None:
    pause = FIRST_PAUSE_SECONDS
    while True:
        started = time.monotonic()
        try:
            ending = f"exit status {await _run_once(child)}"
        except OSError as error:
            ending = str(error)
        child.deaths += 1
        ran_a_while = time.monotonic() - started > LONGEST_PAUSE_SECONDS
        pause = FIRST_PAUSE_SECONDS if ran_a_while else min(2 * pause, LONGEST_PAUSE_SECONDS)
        log.warning("The %s ended (%s); starting it again in %.1f s", child.name, ending, pause)
        await asyncio.sleep(pause)


async def _run_once(child: Child) -> int:
    process = await asyncio.create_subprocess_exec(
        *(sys.executable, "-I", "-S", guard.__file__, *child.command),
        stdin=asyncio.subprocess.PIPE,
        env={**os.environ, **child.env},
        pass_fds=child.inherited_fds,
        # Ctrl-C must not reach the children directly: they stop in order, the store last.
        start_new_session=True,
    )
    assert process.stdin is not None
    try:
        return await process.wait()
    finally:
        process.stdin.close()
        await process.wait()
        # A guard that was itself killed has left its command running.
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
