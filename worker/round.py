"""One round: lock the project, fold the log, cluster, select, and publish."""

import asyncio
import logging
import time
import traceback
from contextlib import suppress

from samewise import SamewiseError
from samewise.run.findings import Findings
from samewise.store import NewerFormat, Store, StoreError, StoreUnavailable, UnknownProject
from samewise.store.clusters import to_blocks
from samewise.store.rounds import LOCK_SECONDS, Offer, Outcome, Snapshot
from worker.alike import alike_of
from worker.cache import Cache, Resident
from worker.loading import Loader
from worker.replica import Preparation
from worker.reporting import Reporter
from worker.selection import group_for, select
from worker.threads import in_thread

HEARTBEAT_SECONDS = LOCK_SECONDS / 6
# Another worker takes a due round once waiting has cost more than loading the project would.
LEAST_HEAD_START_SECONDS = 0.25
MOST_HEAD_START_SECONDS = 5.0

logger = logging.getLogger(__name__)


class Selector:
    def __init__(self, store: Store, worker: str, cache: Cache) -> None:
        self._store = store
        self._worker = worker
        self._cache = cache
        self._tokens: dict[str, str] = {}
        self._in_round: dict[str, Resident | None] = {}

    async def run_round(self, project: str, *, again: bool = False) -> float | None:
        """Run a round if one is due. If one is due later, return the seconds until then."""
        snapshot = await self._store.rounds.begin(project, self._worker, again=again)
        if not isinstance(snapshot, Snapshot):
            return snapshot
        self._tokens[project] = snapshot.token
        resident = self._in_round[project] = self._cache.take(snapshot)
        preparation = resident.replica.preparation if resident else Preparation()
        preparation.notice = None
        heartbeat = asyncio.create_task(self._keep_lock(snapshot, preparation))
        try:
            await self._play(snapshot, resident, Loader(self._store, snapshot, preparation))
        except StoreError:
            raise
        except Exception as error:
            await self._report_failure(snapshot, error)
        finally:
            heartbeat.cancel()
            del self._tokens[project], self._in_round[project]
        return None

    def findings(self, project: str) -> Findings | None:
        """Return what the project's last round found, if it is in memory."""
        resident = self._cache.peek(project) or self._in_round.get(project)
        return resident.findings if resident else None

    def forget(self, project: str) -> None:
        self._cache.drop(project)

    async def leave(self) -> None:
        """Give up the projects in memory and the rounds under way."""
        for project, token in (dict.fromkeys(self._cache) | self._tokens).items():
            with suppress(UnknownProject, NewerFormat):
                await self._store.rounds.leave(project, self._worker, token)

    async def _play(self, snapshot: Snapshot, resident: Resident | None, loader: Loader) -> None:
        began, revision = time.monotonic(), snapshot.fields.number("revision")
        # A server that has our last round also has all that the round read.
        if resident and snapshot.version != resident.versions[-1]:
            resident = await self._unless_outdated(snapshot.project, resident, loader)
        # A project that began without vectors can be given them.
        if resident is None or resident.replica.dimensions != snapshot.fields.number("dimensions"):
            reporter = Reporter(await self._store.reports.history(snapshot.project))
            resident = self._in_round[snapshot.project] = Resident(await loader.rebuild(), reporter, revision)
        # Loading can take minutes, so it is not thrown away because Redis was away or the lock ran out.
        resident.versions = snapshot.version, snapshot.token
        try:
            await loader.catch_up(resident.replica, reconfigure=revision != resident.revision)
            resident.revision = revision
            outcome = await in_thread(_decide, resident, snapshot, began)
            published = await self._store.rounds.publish(snapshot, outcome, self._worker)
        except StoreUnavailable:
            resident.blocks = {}
            self._cache.put(snapshot.project, resident)
            raise
        if not published:
            resident.blocks = {}
        if resident.load_seconds:
            resident.pace.note_round(time.monotonic() - began)
        else:
            resident.load_seconds = time.monotonic() - began
        self._cache.put(snapshot.project, resident)

    async def _unless_outdated(self, project: str, resident: Resident, loader: Loader) -> Resident | None:
        resident.blocks = {}
        try:
            return resident if await loader.log_still_has(resident.replica) else None
        except StoreUnavailable:
            self._cache.put(project, resident)
            raise

    async def _report_failure(self, snapshot: Snapshot, error: Exception) -> None:
        """The error's message might quote an item, so only the owner sees it, and only if it is ours."""
        kind, frames = type(error).__name__, "".join(traceback.format_tb(error.__traceback__))
        logger.error("A round of project %s failed with %s:\n%s", snapshot.project, kind, frames)
        cause = error if isinstance(error, SamewiseError) else kind
        # The lock is left to run out, which spaces the retries.
        await self._store.rounds.hold(snapshot, {"error": f"The last round failed: {cause}"})

    async def _keep_lock(self, snapshot: Snapshot, preparation: Preparation) -> None:
        while True:
            await asyncio.sleep(HEARTBEAT_SECONDS)
            with suppress(StoreError):
                await self._store.rounds.hold(snapshot, preparation.notice)


def _decide(resident: Resident, snapshot: Snapshot, began: float) -> Outcome:
    replica, run = resident.replica, resident.replica.run
    load_seconds = resident.load_seconds or time.monotonic() - began
    # The run itself knows of no budget, and of no clock.
    is_spent = not (snapshot.out or any(map(snapshot.room, replica.settings.oracles)))
    if resident.pace.has_time_to_refit(snapshot.fields.answers, load_seconds) or is_spent:
        run._state.loop.catch_up()
    size = resident.pace.queue_size(snapshot, replica.settings, replica.learnt_from, load_seconds)
    selection = select(replica, snapshot, size)
    status, position = run.status(), replica.positions
    alike = alike_of(replica, selection.queries)
    resident.findings = run._state.findings()
    return Outcome(
        offers=[
            Offer((position[query.left], position[query.right]), *query, alike.get(query.left, ()))
            for query in selection.queries
        ],
        verdicts=selection.verdicts,
        stop_reason=selection.stop_reason,
        clusters=status.clusters,
        blocks=_changed_blocks(resident),
        documents=resident.reporter.documents(run, status, busy=bool(snapshot.out)),
        seconds={**resident.reporter.phase_seconds(run), "total": time.monotonic() - began},
        fold_every=resident.pace.fold_every(replica.settings, status.items),
        leases_a_round=resident.pace.leases_a_round,
        group=group_for(replica, snapshot),
        settle_seconds=resident.pace.settle_seconds,
        head_start_seconds=min(LEAST_HEAD_START_SECONDS + load_seconds, MOST_HEAD_START_SECONDS),
    )


def _changed_blocks(resident: Resident) -> dict[bytes, bytes]:
    run, before = resident.replica.run, resident.blocks
    resident.blocks = to_blocks(run.labels(), run.confidence_array())
    return {name: block for name, block in resident.blocks.items() if before.get(name) != block}
