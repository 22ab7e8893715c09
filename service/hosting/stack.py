"""The whole service on one machine: a store, workers and the HTTP app."""

import logging
import sys
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from dataclasses import dataclass, field
from pathlib import Path

from samewise.client import Client
from samewise.store import Misconfigured, Store, StoreUnavailable
from service.api.app import make_app
from service.api.sign_in import SignIn
from service.hosting.data_folder import announced, kept_token
from service.hosting.embedded import embedded_server
from service.hosting.listening import listen, serving, url_of
from service.hosting.supervisor import Child, supervised

log = logging.getLogger(__name__)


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
    public_url: str | None = None,
    sign_in: SignIn | None = None,
) -> AsyncIterator[Stack]:
    """Serve for the length of the block. With no `redis_url` the store is embedded; port 0 is any."""
    async with AsyncExitStack() as stack:
        embedded = redis_url is None
        redis_url = redis_url or await stack.enter_async_context(embedded_server(data_dir))
        token = token or kept_token(data_dir)
        store = await stack.enter_async_context(Store.connect(redis_url))
        await _inspect(store, with_workers=workers > 0)
        listener = stack.enter_context(listen(host, port))
        for _ in range(workers):
            await stack.enter_async_context(supervised(_worker_child(redis_url)))
        app = make_app(store, token, public_url, host=listener.getsockname()[0], sign_in=sign_in)
        await stack.enter_async_context(serving(app, listener))
        url = url_of(listener)
        if embedded:
            stack.enter_context(announced(data_dir, url))
        yield Stack(url, token, redis_url)


async def _inspect(store: Store, *, with_workers: bool) -> None:
    """Refuse a newer format or a wrong setup. A store that is only away may yet come, as under compose."""
    try:
        if (await store.check(worker=with_workers)).full:
            log.warning("Redis's memory is full, so no query is handed out. Raise its maxmemory.")
        for warning in await store.durability_warnings():
            log.warning(warning)
    except Misconfigured:
        raise
    except StoreUnavailable as error:
        log.warning("Requests will get a 503 until the store answers: %s", error)


def _worker_child(redis_url: str) -> Child:
    # -P keeps a user's own worker.py or service.py, in the current folder, off the path.
    command = [sys.executable, "-P", "-m", "service.cli", "worker"]
    return Child("worker", command, env={"SAMEWISE_REDIS_URL": redis_url})
