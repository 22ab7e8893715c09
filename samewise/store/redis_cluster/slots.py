"""Which hash slot a command belongs to, and commands that are made for a given slot."""

from collections.abc import Sequence

from redis.crc import key_slot

from samewise.store.layout import ABSENT, WORKERS, key
from samewise.store.pipelining import Command
from samewise.store.scripts import read_source

_KEYLESS = ("TIME", "PING", "PUBLISH")


def slot_of(command: Command) -> int:
    return key_slot(_first_key(command).encode())


def touch(tag: str) -> Command:
    """Return a write that leaves nothing in the slot of `tag`, and tells whether its node is full."""
    return "EVAL", read_source("touch.lua"), 1, key(tag, ABSENT)


def fence_by_writes(writes: Sequence[Command]) -> list[Command]:
    """A cluster's messages bypass the replicas' stream. Each slot gets a write, as any may have left."""
    return [touch(tag) for tag in {_hash_tag(_first_key(command)) for command in writes}]


def _first_key(command: Command) -> str:
    place = (3 if int(command[2]) else 0) if command[0] in ("EVALSHA", "EVAL") else 1
    if command[0] in _KEYLESS or not place:
        return WORKERS  # The time is compared with the workers' check-ins, so it comes from their node.
    first = command[place]
    return first.decode() if isinstance(first, bytes) else str(first)


def _hash_tag(name: str) -> str:
    tag, closed, _ = name.partition("{")[2].partition("}")
    return tag if tag and closed else name
