"""Deciding which project gets the worker next."""

import asyncio
import logging
from contextlib import suppress

from samewise.store import NewerFormat, Store, StoreUnavailable, UnknownProject
from worker.agenda import Agenda
from worker.direct import DirectTurns
from worker.jobs import JobQueue
from worker.round import Selector
from worker.threads import in_thread

SWEEP_SECONDS = 0.25
LINGER_SECONDS = 2.0
"""A turn waits this long for its projects' next round, which spares that round the cost of a job."""
LONG_ROUND_SECONDS = 0.1
"""A turn ends without a round that takes longer, so that a large project starves no small one."""
MOST_ROUNDS = 6
LOST_JOB_SECONDS = 2.0
RETRY_SECONDS = 0.5
SHUTDOWN_SECONDS = 2.0

logger = logging.getLogger(__name__)


class Scheduler:
    def __init__(self, store: Store, selector: Selector, worker: str) -> None:
        self._store = store
        self._selector = selector
        self._worker = worker
        self._agenda = Agenda()
        self._rounds: set[asyncio.Task[None]] = set()
        self._unreadable: set[str] = set()
        self._interrupted: set[str] = set()
        self._turn_began = asyncio.Event()
        self._turn = asyncio.Lock()
        self._closing = False

    async def run(self, jobs: JobQueue | DirectTurns) -> None:
        """Give due projects their turns until cancelled, and then let rounds under way end."""
        try:
            async with asyncio.TaskGroup() as tasks:
                for duty in (self._listen(), self._sweep(), self._dispatch(jobs)):
                    tasks.create_task(duty)
        finally:
            await self._shut_down()

    async def take_turn(self, projects: list[str]) -> None:
        """Run these projects' rounds, until some other project has been due for longest."""
        async with self._turn:
            self._turn_began.set()
            earlier = set(self._rounds)
            while (
                (project := await self._agenda.first(LINGER_SECONDS))
                and project in projects
                and not self._closing
            ):
                self._agenda.hold(project)
                round_ = asyncio.create_task(self._run_round(project))
                self._rounds.add(round_)
                round_.add_done_callback(self._rounds.discard)
                # Short rounds go one by one: side by side they cost half as much again, fighting for the GIL.
                await asyncio.wait([round_], timeout=LONG_ROUND_SECONDS)
                if len(self._rounds) >= MOST_ROUNDS:
                    await asyncio.wait(self._rounds, return_when=asyncio.FIRST_COMPLETED)
            if unfinished := self._rounds - earlier:
                await asyncio.wait(unfinished, timeout=LONG_ROUND_SECONDS)

    async def _shut_down(self) -> None:
        self._closing = True
        if self._rounds:
            await asyncio.wait(self._rounds, timeout=SHUTDOWN_SECONDS)
        with suppress(StoreUnavailable):
            await self._selector.leave()
        for unfinished in self._rounds:
            unfinished.cancel()

    async def _listen(self) -> None:
        async for project, delay in self._store.rounds.announcements(self._worker):
            self._agenda.plan(project, delay)

    async def _sweep(self) -> None:
        """Find what no message told of: it was lost, or meant for a worker that is busy or dead."""
        while True:
            with suppress(StoreUnavailable):
                for project in await self._store.rounds.overdue():
                    if project not in self._unreadable:
                        self._agenda.plan(project)
            await asyncio.sleep(SWEEP_SECONDS)

    async def _dispatch(self, jobs: JobQueue | DirectTurns) -> None:
        while True:
            async with self._turn:
                self._turn_began.clear()
            await self._agenda.first()
            try:
                await in_thread(jobs.enqueue, self._agenda.due())
                async with asyncio.timeout(LOST_JOB_SECONDS):
                    await self._turn_began.wait()
            except (StoreUnavailable, TimeoutError):
                await asyncio.sleep(SWEEP_SECONDS)

    async def _run_round(self, project: str) -> None:
        again = project in self._interrupted
        self._interrupted.discard(project)
        try:
            if (delay := await self._selector.run_round(project, again=again)) is not None:
                self._agenda.plan(project, delay)
        except UnknownProject:
            self._selector.forget(project)
        except StoreUnavailable as error:
            if not again:
                logger.warning("A round of project %s will be run again. %s", project, error)
            self._interrupted.add(project)
            self._agenda.plan(project, RETRY_SECONDS)
        except NewerFormat as error:
            self._unreadable.add(project)
            logger.error("%s", error)
        finally:
            self._agenda.release(project)
