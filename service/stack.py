"""The whole service on one machine: a store, workers and the HTTP app."""

import logging
import os
import socket
import sys
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from dataclasses import dataclass, field
from pathlib import Path

from aiohttp import web
from yarl import URL

from samewise.client import Client
from samewise.store import Store, StoreUnavailable
from service.app import make_app
from service.datadir import announced, kept_token
from service.embedded import embedded_server
from service.supervisor import Child, supervised

log = logging.getLogger(__name__)

DRAIN_SECONDS = 5
BACKLOG = 2048
LOOPBACK_OF_WILDCARD = {"0.0.0.0": "127.0.0.1", "::": "::1"}


@dataclass(frozen=True)
class Stack:
    url: str
    token: str = field(repr=False)
    redis_url: str = field(repr=False)

    def client(self) -> Client:
        return Client(self.url, self.token)


@asynccontextmanager
async def local_stack(
    data_dir: Path,
    *,
    host: str = "127.0.0.1",
    port: int = 0,
    redis_url: str | None = None,
    workers: int = 1,
    token: str | None = None,
) -> AsyncIterator[Stack]:
    """Serve for the length of the block. With no `redis_url` the store is embedded; port 0 is any."""
    async with AsyncExitStack() as stack:
        embedded = redis_url is None
        redis_url = redis_url or await stack.enter_async_context(embedded_server(data_dir))
        token = token or kept_token(data_dir)
        store = await stack.enter_async_context(Store.connect(redis_url))
        await _inspect(store)
        listener = stack.enter_context(_listen(host, port))
        for _ in range(workers):
            await stack.enter_async_context(supervised(_worker(redis_url)))
        await stack.enter_async_context(_serving(make_app(store, token), listener))
        url = _url(host, listener.getsockname()[1])
        if embedded:
            stack.enter_context(announced(data_dir, url))
        yield Stack(url, token, redis_url)


async def _inspect(store: Store) -> None:
    """Refuse data of a newer format. A store that is only away may yet come, as under compose."""
    try:
        await store.check()
        for warning in await store.durability_warnings():
            log.warning(warning)
    except StoreUnavailable as error:
        log.warning("Requests will get a 503 until the store answers: %s", error)


def _listen(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family, backlog=BACKLOG)
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else "No such host"
        raise OSError(f"Cannot listen on {host}:{port} ({cause}): give another --host or --port") from error


def _worker(redis_url: str) -> Child:
    # -P keeps a user's own worker.py or service.py, in the current folder, off the path.
    command = [sys.executable, "-P", "-m", "service.cli", "worker"]
    return Child("worker", command, env={"SAMEWISE_REDIS_URL": redis_url})


@asynccontextmanager
async def _serving(app: web.Application, listener: socket.socket) -> AsyncIterator[None]:
    runner = web.AppRunner(app, access_log=None, shutdown_timeout=DRAIN_SECONDS)
    await runner.setup()
    try:
        await web.SockSite(runner, listener, backlog=BACKLOG).start()
        yield
    finally:
        await runner.cleanup()


def _url(host: str, port: int) -> str:
    return str(URL.build(scheme="http", host=LOOPBACK_OF_WILDCARD.get(host, host), port=port))
