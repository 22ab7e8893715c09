"""What commands share: finding the service, and ending cleanly on a signal."""

import asyncio
import functools
import os
import signal
import sys
from collections.abc import Callable, Coroutine
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import urlsplit

import click

from samewise.client import Client, SyncClient
from samewise.net.calls import DEFAULT_URL, PATIENCE_SECONDS
from service.hosting.data_folder import TOKEN_FILE, URL_FILE, default_data_dir, read_entry

T = TypeVar("T")

# Someone at a shell would rather hear soon that the service is down.
SHELL_PATIENCE_SECONDS = 3.0

data_dir_option = click.option(
    "--data-dir",
    envvar="SAMEWISE_DATA_DIR",
    show_envvar=True,
    type=click.Path(file_okay=False, path_type=Path),
    default=default_data_dir,
    show_default="~/.local/share/samewise",
    help="The data folder of a service on this machine.",
)


@dataclass(frozen=True)
class Connection:
    """Where the service is, by flag, by environment, or else by what it left in its data folder."""

    given_url: str | None
    given_token: str | None
    data_dir: Path

    @property
    def url(self) -> str:
        return self.given_url or read_entry(self.data_dir, URL_FILE) or DEFAULT_URL

    @property
    def token(self) -> str | None:
        if self.given_token:
            return self.given_token
        # This machine's admin token is never offered to a service elsewhere.
        local = urlsplit(self.url).hostname in ("127.0.0.1", "localhost", "::1")
        return read_entry(self.data_dir, TOKEN_FILE) if local or not self.given_url else None

    def client(self, patience: float = PATIENCE_SECONDS) -> Client:
        return Client(self.url, self.token, patience=patience)

    def sync_client(self) -> SyncClient:
        return SyncClient(self.url, self.token, patience=SHELL_PATIENCE_SECONDS)


def connection_options(command: Callable[..., T]) -> Callable[..., T]:
    """Add --url, --token and --data-dir to a command, which receives them as `connection`."""

    @click.option("--url", envvar="SAMEWISE_URL", show_envvar=True, help="The service's address.")
    @click.option("--token", envvar="SAMEWISE_TOKEN", show_envvar=True, help="The admin's, or a project's.")
    @data_dir_option
    @functools.wraps(command)
    def with_connection(*args: Any, url: str | None, token: str | None, data_dir: Path, **rest: Any) -> T:
        return command(*args, connection=Connection(url, token, data_dir), **rest)

    return with_connection


def run(main: Coroutine[Any, Any, T], *, until_stopped: bool = False) -> T:
    """Run `main`. A signal cancels it, so that it cleans up; a second one ends the process at once.

    Being stopped is a success only for a command that runs `until_stopped`.
    """
    received: list[int] = []

    async def cancellable() -> T:
        loop, task = asyncio.get_running_loop(), asyncio.ensure_future(main)

        def stop(number: int, _frame: object) -> None:
            if received:
                os._exit(128 + number)
            received.append(number)
            loop.call_soon_threadsafe(task.cancel)

        for number in _stop_signals():
            signal.signal(number, stop)
        return await task

    before = {number: signal.getsignal(number) for number in _stop_signals()}
    try:
        return asyncio.run(cancellable())
    except asyncio.CancelledError:
        if not received:
            raise
        sys.exit(0 if until_stopped else 128 + received[0])
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _stop_signals() -> list[int]:
    hangup = getattr(signal, "SIGHUP", None)
    # nohup ignores the hangup on purpose.
    heeded = hangup is not None and signal.getsignal(hangup) is not signal.SIG_IGN
    return [signal.SIGINT, signal.SIGTERM, *([signal.SIGHUP] if heeded else [])]
