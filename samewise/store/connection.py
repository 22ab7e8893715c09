"""The connection to Redis, one server or a cluster: running commands and scripts."""

import json
from functools import lru_cache
from typing import Any

from redis import exceptions

from samewise.store import errors
from samewise.store.address import parse_address
from samewise.store.failures import translated_errors
from samewise.store.fields import Fields
from samewise.store.layout import ABSENT, is_project_id, key, shared_key
from samewise.store.redis_cluster.router import Router
from samewise.store.scripts import load_script
from samewise.store.server import Server

_ENCODER = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), allow_nan=False)
_HASHES = "local all = {} for i, name in ipairs(KEYS) do all[i] = redis.call('HGETALL', name) end return all"
_READING_SCRIPTS = ("status", "held", "due")


class Connection:
    def __init__(self, url: str) -> None:
        address = parse_address(url)
        self.replicas = address.replicas
        self.router = Router(address) if address.seeds else None
        self.clustered = self.router is not None
        self._target = self.router or Server(address.url, address.replicas)

    async def close(self) -> None:
        await self._target.close()

    async def servers(self) -> list[Server]:
        """Return the one server, or the primaries that a cluster has now."""
        return await self._target.primaries() if isinstance(self._target, Router) else [self._target]

    def uses(self, server: Server) -> bool:
        return server in self.router.topology.primaries if self.router else server is self._target

    async def call(self, *command: str | bytes | float, writes: bool = False) -> Any:
        """Run one command, on one project's keys or a shared key. One that `writes` waits for replicas."""
        # Text that cannot be encoded must fail here, and not take down the commands that it travels with.
        for part in command:
            if isinstance(part, str) and not part.isascii():
                encode(part)
        with translated_errors():
            return await self._target.send(command, writes=writes)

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
        script = load_script(name, self.clustered)
        given = (encode(without_nones(arguments)), *blobs)
        rest, size = (*_script_prefix(name, project, self.clustered), *given), sum(map(len, given))
        writes = name not in _READING_SCRIPTS
        with translated_errors():
            try:
                reply = await self._target.send(("EVALSHA", script.sha, *rest), size, writes=writes)
            except exceptions.NoScriptError:
                reply = await self._target.send(("EVAL", script.source, *rest), size, writes=writes)
        return json.loads(reply)

    async def fields(self, project: str) -> Fields:
        """Return a project's hash, or raise if it does not exist or cannot be opened."""
        return Fields((await self.run("status", project))["fields"])


@lru_cache(maxsize=1024)
def _script_prefix(script: str, project: str, clustered: bool) -> tuple[bytes, ...]:
    if not is_project_id(project):
        raise errors.UnknownProject(f"There is no project {project[:80]!r}.")
    names, tag = load_script(script, clustered).keys, project
    if clustered:
        # A script about a shared key is about no project, and takes that key's name for its hash tag.
        tag = next(filter(None, map(shared_key, names)), project)
        # While a slot moves, a node runs a script if it has all its keys, and then fails it halfway if it
        # touches one that it has emptied. A key that is always missing keeps it from starting.
        names = (*names, ABSENT)
    keys = [key(tag, name) for name in names]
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
