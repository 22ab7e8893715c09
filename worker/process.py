"""A worker process, from its start to the signal that ends it."""

import asyncio
import logging
import os
import secrets
import signal
import socket
from contextlib import suppress

from samewise.run.warm_up import warm_up
from samewise.store import Misconfigured, Store, StoreUnavailable
from worker.cache import Cache
from worker.calls import Responder
from worker.direct import DirectTurns
from worker.jobs import JobQueue
from worker.round import Selector
from worker.scheduler import Scheduler
from worker.threads import in_thread

CHECK_IN_SECONDS = 3

logger = logging.getLogger(__name__)


def run_worker(redis_url: str, cache_items: int) -> None:
    """Serve rounds until SIGINT or SIGTERM. Redis may come and go meanwhile."""
    with suppress(asyncio.CancelledError):
        asyncio.run(_serve_until_signalled(redis_url, cache_items))


async def serve(redis_url: str, cache_items: int) -> None:
    """Serve rounds until cancelled."""
    name = f"{socket.gethostname()}-{os.getpid()}-{secrets.token_hex(3)}"
    async with Store.connect(redis_url) as store:
        await _wait_for(store)
        await in_thread(warm_up)
        logger.info("Worker %s is ready.", name)
        selector = Selector(store, name, Cache(cache_items))
        scheduler = Scheduler(store, selector, name)
        responder = asyncio.create_task(Responder(store, selector.findings).run(name))
        presence = asyncio.create_task(_stay_present(store, name))
        try:
            turn = scheduler.take_turn
            with DirectTurns(turn) if store.clustered else JobQueue(redis_url, name, turn) as jobs:
                await scheduler.run(jobs)
        finally:
            responder.cancel()
            presence.cancel()
            with suppress(StoreUnavailable):
                await store.rounds.check_out(name)


async def _serve_until_signalled(redis_url: str, cache_items: int) -> None:
    serving = asyncio.create_task(serve(redis_url, cache_items))
    for number in (signal.SIGINT, signal.SIGTERM):
        with suppress(NotImplementedError):  # On Windows, where Ctrl-C cancels the task anyway.
            asyncio.get_running_loop().add_signal_handler(number, serving.cancel)
    await serving


async def _wait_for(store: Store) -> None:
    while True:
        try:
            await store.check(worker=True)
            return
        except Misconfigured:
            raise
        except StoreUnavailable as error:
            logger.warning("%s Trying again.", error)
            await asyncio.sleep(1)


async def _stay_present(store: Store, name: str) -> None:
    while True:
        with suppress(StoreUnavailable):
            await store.rounds.check_in(name)
        await asyncio.sleep(CHECK_IN_SECONDS)
