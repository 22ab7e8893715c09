"""A Redis URL, and the options in it that are ours."""

from typing import NamedTuple
from urllib.parse import unquote, urlsplit

from samewise.errors import InputError


class Endpoint(NamedTuple):
    host: str
    port: int

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"


class Address(NamedTuple):
    url: str
    """As redis-py takes it."""
    replicas: int
    """How many must have a write before it is acknowledged."""
    seeds: tuple[Endpoint, ...] = ()
    """The nodes of a Redis Cluster that are asked for the rest. A single server has none."""

    def url_of(self, node: Endpoint) -> str:
        """Return the URL of another node, with the same user and options."""
        parts = urlsplit(self.url)
        user, at, _ = parts.netloc.rpartition("@")
        return parts._replace(netloc=f"{user}{at}{node}").geturl()


def parse_address(url: str) -> Address:
    server, _, query = url.partition("?")
    theirs, replicas, cluster, nodes = [], 0, False, []
    for option in filter(None, query.split("&")):
        match option.partition("="):
            case "wait_for_replicas", _, value:
                if not (value.isascii() and value.isdigit()):
                    raise InputError("wait_for_replicas must be a whole number, such as 1", "Redis URL")
                replicas = int(value)
            case "cluster", _, value:
                if value.lower() not in ("true", "false", "1", "0"):
                    raise InputError("cluster must be true or false", "Redis URL")
                cluster = value.lower() in ("true", "1")
            case "node", _, value:
                nodes.append(f"redis://{unquote(value)}")
            case _:
                theirs.append(option)
    if nodes and not cluster:
        raise InputError("node names a node of a cluster, so it needs cluster=true", "Redis URL")
    seeds = tuple(map(_endpoint, [server, *nodes])) if cluster else ()
    return Address(f"{server}?{'&'.join(theirs)}" if theirs else server, replicas, seeds)


def _endpoint(url: str) -> Endpoint:
    try:
        parts = urlsplit(url)
        if parts.scheme != "unix" and parts.hostname:
            return Endpoint(parts.hostname, parts.port or 6379)
    except ValueError:
        pass  # The library's message may quote the password.
    raise InputError("a cluster's nodes must be given as HOST:PORT", "Redis URL")
