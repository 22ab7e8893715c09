"""The service to label with: the one that runs on the data folder, or else one of our own."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from pathlib import Path

from samewise._http import DEFAULT_PORT
from samewise.client import ApiError, Client
from service.datadir import TOKEN_FILE, URL_FILE, read_entry
from service.listening import listen
from service.stack import local_stack
from service.stand_in import stand_in_worker


@asynccontextmanager
async def hosted(data_dir: Path, host: str, port: int | None) -> AsyncIterator[tuple[str, str]]:
    """Yield the service's address and admin token."""
    if running := await _running_service(data_dir):
        yield running
        return
    async with (
        local_stack(data_dir, host=host, port=_usual_port(host) if port is None else port) as stack,
        stand_in_worker(stack.redis_url),
    ):
        yield stack.url, stack.token


async def _running_service(data_dir: Path) -> tuple[str, str] | None:
    url, token = read_entry(data_dir, URL_FILE), read_entry(data_dir, TOKEN_FILE)
    if url and token:
        with suppress(ApiError):
            async with Client(url, token, patience=0) as client:
                await client.projects()
            return url, token
    return None


def _usual_port(host: str) -> int:
    """The same one each time if possible: a browser keeps unsent answers by address."""
    with suppress(OSError), listen(host, DEFAULT_PORT):
        return DEFAULT_PORT
    return 0
