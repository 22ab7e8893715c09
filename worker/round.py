"""One round: lock the project, fold the log, cluster, select, and publish."""

import asyncio
import logging
import time
from contextlib import suppress

from samewise import SamewiseError
from samewise.store import NewerFormat, Store, StoreError, UnknownProject
from samewise.store.clusters import to_blocks
from samewise.store.rounds import LOCK_SECONDS, Offer, Outcome, Snapshot
from worker.cache import Cache, Resident
from worker.loading import Loader
from worker.replica import Preparation
from worker.reporting import Reporter
from worker.selection import select
from worker.threads import in_thread

HEARTBEAT_SECONDS = LOCK_SECONDS / 6
# Another worker takes a due round once waiting has cost more than loading the project would.
LEAST_HEAD_START_SECONDS = 0.25
MOST_HEAD_START_SECONDS = 5.0

logger = logging.getLogger(__name__)


class Selector:
    def __init__(self, store: Store, worker: str) -> None:
        self._store = store
        self._worker = worker
        self._cache = Cache()
        self._tokens: dict[str, str] = {}

    async def run_round(self, project: str) -> float | None:
        """Run a round if one is due. If one is due later, return the seconds until then."""
        snapshot = await self._store.rounds.begin(project, self._worker)
        if not isinstance(snapshot, Snapshot):
            return snapshot
        self._tokens[project] = snapshot.token
        resident = self._cache.take(snapshot)
        preparation = resident.replica.preparation if resident else Preparation()
        preparation.notice = None
        heartbeat = asyncio.create_task(self._keep_lock(snapshot, preparation))
        try:
            await self._play(snapshot, resident, Loader(self._store, snapshot, preparation))
        except StoreError:
            raise
        except Exception as error:
            # The lock is left to run out, which spaces the retries. Other messages might quote an item.
            logger.exception("A round of project %s failed.", project)
            cause = str(error) if isinstance(error, SamewiseError) else type(error).__name__
            await self._store.rounds.hold(snapshot, {"error": f"The last round failed: {cause}"})
        finally:
            heartbeat.cancel()
            del self._tokens[project]
        return None

    def forget(self, project: str) -> None:
        self._cache.drop(project)

    async def leave(self) -> None:
        """Give up the projects in memory and the rounds under way."""
        for project, token in (dict.fromkeys(self._cache) | self._tokens).items():
            with suppress(UnknownProject, NewerFormat):
                await self._store.rounds.leave(project, self._worker, token)

    async def _play(self, snapshot: Snapshot, resident: Resident | None, loader: Loader) -> None:
        began, revision = time.monotonic(), snapshot.fields.number("revision")
        if resident:
            await loader.catch_up(resident.replica, reconfigure=revision != resident.revision)
            resident.revision = revision
        else:
            reporter = Reporter(await self._store.reports.history(snapshot.project))
            resident = Resident(await loader.rebuild(), reporter, revision)
        outcome = await in_thread(_decide, resident, snapshot, began)
        if not await self._store.rounds.publish(snapshot, outcome, self._worker):
            logger.warning("A newer round of project %s began, so this one is dropped.", snapshot.project)
            return
        if resident.token:
            resident.pace.note_round(time.monotonic() - began)
        else:
            resident.load_seconds = time.monotonic() - began
        resident.token = snapshot.token
        self._cache.put(snapshot.project, resident)

    async def _keep_lock(self, snapshot: Snapshot, preparation: Preparation) -> None:
        while True:
            await asyncio.sleep(HEARTBEAT_SECONDS)
            with suppress(StoreError):
                await self._store.rounds.hold(snapshot, preparation.notice)


def _decide(resident: Resident, snapshot: Snapshot, began: float) -> Outcome:
    replica, run = resident.replica, resident.replica.run
    selection = select(replica, snapshot, resident.pace.queue_size(snapshot, replica.settings))
    status, position = run.status(), replica.positions
    load_seconds = resident.load_seconds or time.monotonic() - began
    return Outcome(
        offers=[Offer((position[query.left], position[query.right]), *query) for query in selection.queries],
        verdicts=selection.verdicts,
        stop_reason=selection.stop_reason,
        clusters=status.clusters,
        blocks=_changed_blocks(resident),
        documents=resident.reporter.documents(run, status, busy=bool(snapshot.out)),
        seconds={**resident.reporter.phase_seconds(run), "total": time.monotonic() - began},
        fold_every=replica.settings.batch_for(status.items),
        settle_seconds=resident.pace.settle_seconds,
        head_start_seconds=min(LEAST_HEAD_START_SECONDS + load_seconds, MOST_HEAD_START_SECONDS),
    )


def _changed_blocks(resident: Resident) -> dict[bytes, bytes]:
    run, before = resident.replica.run, resident.blocks
    resident.blocks = to_blocks(run.labels(), run.confidences())
    return {name: block for name, block in resident.blocks.items() if before.get(name) != block}
