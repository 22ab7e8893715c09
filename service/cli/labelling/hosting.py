"""The service to label with: the one that runs on the data folder, or else one of our own."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

from samewise.client import ApiError, Client
from samewise.net.calls import DEFAULT_PORT
from samewise.store import Store
from service.hosting.data_folder import TOKEN_FILE, URL_FILE, read_entry
from service.hosting.listening import listen
from service.hosting.stack import local_stack


@dataclass(frozen=True)
class Host:
    url: str
    token: str = field(repr=False)
    store: Store | None = None
    """Only a service of our own lets us at its store."""


@asynccontextmanager
async def hosted(data_dir: Path, address: str, port: int | None) -> AsyncIterator[Host]:
    if running := await _running_service(data_dir):
        yield running
        return
    async with (
        local_stack(data_dir, host=address, port=_usual_port(address) if port is None else port) as stack,
        Store.connect(stack.redis_url) as store,
    ):
        yield Host(stack.url, stack.token, store)


async def _running_service(data_dir: Path) -> Host | None:
    url, token = read_entry(data_dir, URL_FILE), read_entry(data_dir, TOKEN_FILE)
    if url and token:
        with suppress(ApiError):
            async with Client(url, token, patience=0) as client:
                await client.projects()
            return Host(url, token)
    return None


def _usual_port(address: str) -> int:
    """The same one each time if possible: a browser keeps unsent answers by address."""
    with suppress(OSError), listen(address, DEFAULT_PORT):
        return DEFAULT_PORT
    return 0
