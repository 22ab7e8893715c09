"""A Redis URL, and the one option in it that is ours."""

from typing import NamedTuple

from samewise.errors import InputError

WAIT_OPTION = "wait_for_replicas"


class Address(NamedTuple):
    url: str
    """As redis-py takes it."""
    replicas: int
    """How many must have a write before it is acknowledged."""


def parse_address(url: str) -> Address:
    server, _, query = url.partition("?")
    theirs, replicas = [], 0
    for option in filter(None, query.split("&")):
        name, _, value = option.partition("=")
        if name != WAIT_OPTION:
            theirs.append(option)
        elif value.isascii() and value.isdigit():
            replicas = int(value)
        else:
            raise InputError(f"{WAIT_OPTION} must be a whole number, such as 1", "Redis URL")
    return Address(f"{server}?{'&'.join(theirs)}" if theirs else server, replicas)
