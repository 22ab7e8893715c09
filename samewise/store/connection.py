"""The connection to Redis: running commands and scripts, and turning failures into store errors."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

from redis import exceptions
from redis.asyncio import Redis

from samewise.store import errors
from samewise.store.address import parse_address
from samewise.store.fields import Fields
from samewise.store.layout import is_project_id, key
from samewise.store.pipelining import Pipeliner
from samewise.store.primary import Primary, is_demotion
from samewise.store.scripts import load_script

_ENCODER = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), allow_nan=False)
_REFUSAL = "SAMEWISE "
# Replies of a server that is up but cannot take writes just now.
_PASSING = ("BUSY", "MISCONF", "NOREPLICAS", "OOM")
# How each version words an ACL's refusal within a script.
_FORBIDDEN = ("NOPERM ", "ACL failure", "The user executing the script")
_HASHES = "local all = {} for i, name in ipairs(KEYS) do all[i] = redis.call('HGETALL', name) end return all"
_READING_SCRIPTS = ("status", "held")


class Connection:
    def __init__(self, url: str) -> None:
        url, self.replicas = parse_address(url)
        self._primary = Primary(url)
        self._pipeliner = Pipeliner(self._primary, self.replicas)

    @property
    def redis(self) -> Redis:
        """The client, which a failover replaces."""
        return self._primary.redis

    async def close(self) -> None:
        await self._primary.close()

    async def call(self, *command: str | bytes | float, writes: bool = False) -> Any:
        """Run one command. One that `writes` waits for the replicas."""
        # Text that cannot be encoded must fail here, and not take down the commands that it travels with.
        for part in command:
            if isinstance(part, str) and not part.isascii():
                encode(part)
        with translated_errors():
            return await self._pipeliner.send(command, writes=writes)

    async def hashes(self, project: str, *names: str) -> list[dict[bytes, bytes]]:
        """Read some of a project's hashes at one instant. A full server would refuse a transaction."""
        found = await self.call("EVAL", _HASHES, len(names), *(key(project, name) for name in names))
        return [dict(zip(flat[::2], flat[1::2], strict=True)) for flat in found]

    async def now(self) -> int:
        """Return the server's time in milliseconds, which is the only clock that the store trusts."""
        seconds, microseconds = await self.call("TIME")
        return int(seconds * 1000 + microseconds // 1000)

    async def run(self, name: str, project: str, /, *blobs: bytes, **arguments: object) -> Any:
        """Run the script `name` on a project, and return its decoded reply."""
        script = load_script(name)
        given = (encode(without_nones(arguments)), *blobs)
        rest, size = (*_script_prefix(name, project), *given), sum(map(len, given))
        writes = name not in _READING_SCRIPTS
        with translated_errors():
            try:
                reply = await self._pipeliner.send(("EVALSHA", script.sha, *rest), size, writes=writes)
            except exceptions.NoScriptError:
                reply = await self._pipeliner.send(("EVAL", script.source, *rest), size, writes=writes)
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
        if isinstance(error, exceptions.NoPermissionError) or any(sign in text for sign in _FORBIDDEN):
            raise errors.MissingRight(f"The Redis user lacks a right: {text}") from error
        full = isinstance(error, exceptions.OutOfMemoryError)
        if full or is_demotion(error) or any(f"{code} " in text for code in _PASSING):
            raise errors.StoreUnavailable(f"Redis takes no writes: {text}") from error
        raise


def _refusal(kind: str, message: str, field: str | None = None) -> errors.StoreError:
    error: errors.StoreError = (
        errors.InvalidInput(message, field) if field else getattr(errors, kind)(message)
    )
    return error
