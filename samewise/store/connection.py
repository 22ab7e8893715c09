"""The connection to Redis: its retry policy, running scripts, and turning failures into store errors."""

import asyncio
import json
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

from redis import exceptions
from redis.asyncio import BlockingConnectionPool, Redis
from redis.asyncio.retry import Retry
from redis.backoff import NoBackoff

from samewise._errors import InputError
from samewise.store import errors
from samewise.store.fields import Fields
from samewise.store.layout import is_project_id, key
from samewise.store.pipelining import REPLY_SECONDS, Command, Pipeliner
from samewise.store.scripts import load_script

CONNECTIONS = 32
CONNECT_SECONDS = 1

_ENCODER = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), allow_nan=False)
_REFUSAL = "SAMEWISE "
# Replies of a server that is up but cannot take writes just now.
_PASSING = ("BUSY", "MISCONF", "MASTERDOWN", "NOREPLICAS", "OOM", "READONLY")


class Connection:
    def __init__(self, url: str) -> None:
        try:
            pool = BlockingConnectionPool.from_url(
                url,
                max_connections=CONNECTIONS,
                timeout=None,
                socket_connect_timeout=CONNECT_SECONDS,
                # Calls have one deadline of their own. The library's costs a task for each command, and on
                # Python 3.11 it can swallow a cancellation.
                socket_timeout=None,
                protocol=2,
                # One more try covers a connection that a restart closed. Every script is safe to run twice.
                retry=Retry(NoBackoff(), 1, supported_errors=(exceptions.ConnectionError,)),
            )
        except ValueError:
            # The library's message may quote the password.
            raise InputError(
                "must look like redis://HOST:PORT, rediss://... or unix://PATH", "Redis URL"
            ) from None
        self.redis = Redis.from_pool(pool)
        self._pipeliner = Pipeliner(self.redis)

    async def call(self, *command: str | bytes | float) -> Any:
        """Run one command."""
        # Text that cannot be encoded must fail here, and not take down the commands that it travels with.
        for part in command:
            if isinstance(part, str) and not part.isascii():
                encode(part)
        with translated_errors():
            return await self._pipeliner.send(command)

    async def call_together(self, *commands: Command) -> list[Any]:
        """Run commands as one transaction."""
        with translated_errors():
            pipeline = self.redis.pipeline()
            for command in commands:
                pipeline.execute_command(*command)
            async with asyncio.timeout(REPLY_SECONDS):
                return await pipeline.execute()

    async def now(self) -> int:
        """Return the server's time in milliseconds, which is the only clock that the store trusts."""
        seconds, microseconds = await self.call("TIME")
        return int(seconds * 1000 + microseconds // 1000)

    async def run(self, name: str, project: str, /, *blobs: bytes, **arguments: object) -> Any:
        """Run the script `name` on a project, and return its decoded reply."""
        script = load_script(name)
        given = (encode(without_nones(arguments)), *blobs)
        rest, size = (*_script_prefix(name, project), *given), sum(map(len, given))
        with translated_errors():
            try:
                reply = await self._pipeliner.send(("EVALSHA", script.sha, *rest), size)
            except exceptions.NoScriptError:
                reply = await self._pipeliner.send(("EVAL", script.source, *rest), size)
        return json.loads(reply)

    async def fields(self, project: str) -> Fields:
        """Return a project's hash, or raise if it does not exist or cannot be opened."""
        return Fields((await self.run("status", project))["fields"])


@lru_cache(maxsize=1024)
def _script_prefix(script: str, project: str) -> tuple[bytes, ...]:
    if not is_project_id(project):
        raise errors.UnknownProject(f"There is no project {project[:80]!r}.")
    keys = [key(project, name) for name in load_script(script).keys]
    return tuple(part.encode() for part in (str(len(keys)), *keys, project))


def encode(value: object) -> bytes:
    """Return compact JSON."""
    try:
        return _ENCODER.encode(value).encode()
    except UnicodeEncodeError:
        raise errors.InvalidInput("text holds half of a surrogate pair, which is no character") from None


def without_nones(fields: dict[str, Any]) -> dict[str, Any]:
    """Drop absent values: Lua would take JSON's null for true."""
    return {name: value for name, value in fields.items() if value is not None}


@contextmanager
def translated_errors() -> Iterator[None]:
    try:
        yield
    except (exceptions.ConnectionError, exceptions.TimeoutError, OSError) as error:
        raise errors.StoreUnavailable(
            f"Redis cannot be reached: {str(error) or 'it does not reply'}"
        ) from error
    except exceptions.ResponseError as error:
        text = str(error)
        if text.startswith(_REFUSAL):
            raise _refusal(**json.loads(text.removeprefix(_REFUSAL))) from None
        if isinstance(error, exceptions.OutOfMemoryError | exceptions.ReadOnlyError) or any(
            f"{code} " in text for code in _PASSING
        ):
            raise errors.StoreUnavailable(f"Redis takes no writes: {text}") from error
        raise


def _refusal(kind: str, message: str, field: str | None = None) -> errors.StoreError:
    error: errors.StoreError = (
        errors.InvalidInput(message, field) if field else getattr(errors, kind)(message)
    )
    return error
