"""The RQ side of a worker. A job is a turn: the rounds of the projects that were due when it was enqueued.

Each worker has a queue of its own, since a round is far cheaper where the project is already in memory.
"""

import asyncio
import threading
from collections.abc import Callable, Coroutine
from concurrent.futures import CancelledError, Future
from contextlib import suppress
from contextvars import ContextVar
from typing import Self

from redis import Redis, RedisError
from redis.client import Pipeline
from rq import Queue, SimpleWorker
from rq.exceptions import StopRequested
from rq.job import Job
from rq.serializers import JSONSerializer
from rq.timeouts import TimerDeathPenalty

from samewise.store.address import parse_address
from samewise.store.failures import translated_errors
from samewise.store.pipelining import REPLY_SECONDS
from samewise.store.primary import CONNECT_SECONDS

QUEUE_PREFIX = "samewise-"
RESTART_SECONDS = 1
KEEP_SECONDS = 60
IDLE_SECONDS = 5
"""How long RQ blocks for a job. It derives this from `worker_ttl`, less 15."""

_jobs: ContextVar["JobQueue"] = ContextVar("jobs")


def take_turn(projects: list[str]) -> None:
    """The job."""
    _jobs.get().perform(projects)


class _ThreadWorker(SimpleWorker):
    """RQ's worker that does not fork, as a fork would lose compiled kernels and the projects in memory."""

    death_penalty_class = TimerDeathPenalty
    max_connection_wait_time = RESTART_SECONDS

    def _install_signal_handlers(self) -> None:
        """Signals are the main thread's to handle."""

    def execute_job(self, job: Job, queue: Queue) -> None:
        with _jobs.get().busy:
            super().execute_job(job, queue)

    def heartbeat(self, timeout: int | None = None, pipeline: Pipeline | None = None) -> None:
        """RQ calls this after each job, each idle wait and each lost connection."""
        if _jobs.get().closed.is_set():
            raise StopRequested
        super().heartbeat(timeout, pipeline)

    def subscribe(self) -> None:
        """RQ's remote commands act on forked jobs, and there are none."""


class JobQueue:
    """An RQ queue and, within a `with` block, the RQ worker that serves it from a thread."""

    def __init__(
        self, redis_url: str, name: str, turn: Callable[[list[str]], Coroutine[None, None, None]]
    ) -> None:
        self._redis_url = parse_address(redis_url).url
        self._turn = turn
        self._loop = asyncio.get_running_loop()
        self.closed = threading.Event()
        self._queue = Queue(QUEUE_PREFIX + name, self._connect(), serializer=JSONSerializer)
        self.busy = threading.Lock()
        self._running: Future[None] = Future()
        self._worker: _ThreadWorker | None = None

    def __enter__(self) -> Self:
        threading.Thread(target=self._work, name="rq", daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self.closed.set()
        self._running.cancel()
        if self.busy.acquire(timeout=RESTART_SECONDS):
            self.busy.release()
        with suppress(RedisError):
            self._queue.delete()
            if self._worker:
                self._worker.register_death()  # type: ignore[no-untyped-call]

    def enqueue(self, projects: list[str]) -> None:
        with translated_errors():
            try:
                # A lost or failed job needs no retry from RQ: its projects stay due.
                self._queue.enqueue(
                    take_turn,
                    projects,
                    job_timeout=-1,
                    result_ttl=0,
                    ttl=KEEP_SECONDS,
                    failure_ttl=KEEP_SECONDS,
                )
            except RedisError:
                # The server may have been demoted. The next try dials the address again.
                self._queue.connection.connection_pool.disconnect()
                raise

    def perform(self, projects: list[str]) -> None:
        with suppress(CancelledError):
            self._running = asyncio.run_coroutine_threadsafe(self._turn(projects), self._loop)
            self._running.result()

    def _work(self) -> None:
        _jobs.set(self)
        while not self.closed.is_set():
            # RQ's worker ends at most errors, such as a full or restarting server.
            with suppress(RedisError), self._connect(IDLE_SECONDS) as connection:
                queue = Queue(self._queue.name, connection, serializer=JSONSerializer)
                _forget_unserved_queues(connection, but=queue)
                self._worker = _ThreadWorker(
                    [queue], connection=connection, serializer=JSONSerializer, worker_ttl=IDLE_SECONDS + 15
                )
                self._worker.work(logging_level="WARNING")
            self.closed.wait(RESTART_SECONDS)

    def _connect(self, blocking_seconds: int = 0) -> Redis:
        return Redis.from_url(
            self._redis_url,
            socket_connect_timeout=CONNECT_SECONDS,
            socket_timeout=blocking_seconds + REPLY_SECONDS,
        )


def _forget_unserved_queues(connection: Redis, but: Queue) -> None:
    """A killed worker leaves its queue behind. Losing a job does no harm, as its projects stay due."""
    for queue in set(Queue.all(connection, serializer=JSONSerializer)) - {but}:
        if queue.name.startswith(QUEUE_PREFIX) and not SimpleWorker.all(
            queue=queue, serializer=JSONSerializer
        ):
            queue.delete()
