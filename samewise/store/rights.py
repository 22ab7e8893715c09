"""The rights that the Redis user needs, and which it lacks. docs/reference/deployment.md has the ACL."""

import asyncio
from collections.abc import Iterator

from samewise.store.connection import Connection
from samewise.store.errors import MissingRight
from samewise.store.failures import translated_errors
from samewise.store.layout import DUE_CHANNEL, FENCE_CHANNEL, WORK_CHANNEL, key
from samewise.store.scripts import read_source
from samewise.store.server import Server

# Commands, by arguments that would suit them. They are only checked, never run. K is a key or a channel.
_STORE = {
    "K": "del exists get hgetall hkeys hlen persist smembers unlink zcard",
    "K 0": "hdel hexists hget hmget hscan pexpire sadd set sismember srem zrem",
    "K 0 0": "hincrby hset hsetnx xrange zadd zcount zrange zrangebylex zrangebyscore zremrangebyscore",
    "K 0 0 0": "xadd",
}
_RQ = {
    "K": "del exists get hgetall llen lpop persist scard smembers watch zcard",
    "K 0": "expire hexists hget hmget lpos rpush sadd set srem zrem zscore",
    "K 0 0": "hincrby hincrbyfloat hset lrange lrem zadd zrange zrangebyscore zremrangebyscore",
    "K 0 0 0": "xadd",
    "K K LEFT RIGHT 0": "blmove",
}
_CHANNELS = {"K": "subscribe", "K 0": "publish"}
_KEYLESS = ("eval 0 0", "evalsha 0 0", "ping", "time")
_RQ_KEYLESS = ("multi", "exec", "unwatch", "info", "script load 0")


async def check_rights(connection: Connection, *, worker: bool) -> None:
    """Raise `MissingRight`, with the ACL rules that would mend it. A worker also needs RQ's."""
    # Each node of a cluster has an ACL of its own, and none has RQ's queue.
    servers, rq = await connection.servers(), worker and not connection.clustered
    with translated_errors():
        await asyncio.gather(*(_check_server(connection, server, rq=rq) for server in servers))


async def _check_server(connection: Connection, server: Server, *, rq: bool) -> None:
    channels = (DUE_CHANNEL, WORK_CHANNEL, *([FENCE_CHANNEL] if connection.replicas else []))
    groups = [("&samewise:*", list(_samples(_CHANNELS, channel))) for channel in channels]
    groups += [("~samewise:*", list(_samples(_STORE, key("any", name)))) for name in ("project", "due")]
    groups += [("~rq:*", list(_samples(_RQ, "rq:queues")))] if rq else []
    keyless = [*_KEYLESS, *(_RQ_KEYLESS if rq else ()), *(["wait 0 0"] if connection.replicas else [])]
    keyless += ["cluster slots"] if connection.clustered else []
    commands = [*keyless, *(command for _, samples in groups for command in samples)]

    verdicts = await server.send(("EVAL", read_source("rights.lua"), 0, *commands))
    if not verdicts:
        # An older server names what it forbids only when that is tried.
        await server.send(("PUBLISH", FENCE_CHANNEL, ""))
        return
    denied = {command for command, allowed in zip(commands, verdicts, strict=True) if not allowed}
    missing = [_rule(command) for command in keyless if command in denied]
    for pattern, samples in groups:
        refused = [_rule(command) for command in samples if command in denied]
        missing += [pattern] if len(refused) == len(samples) else refused
    if missing:
        rules = " ".join(dict.fromkeys(missing))
        where = f" on {server.name}" if connection.clustered else ""
        raise MissingRight(f"The Redis user lacks rights{where}. Add to its ACL: {rules}")


def _samples(commands: dict[str, str], target: str) -> Iterator[str]:
    for arguments, names in commands.items():
        for name in names.split():
            yield f"{name} {arguments.replace('K', target)}"


def _rule(command: str) -> str:
    return "+" + command.replace("script ", "script|").replace("cluster ", "cluster|").split()[0]
