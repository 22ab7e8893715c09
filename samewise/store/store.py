"""The store as a whole: its parts, its lifetime and its health."""

from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from dataclasses import dataclass
from typing import Self

from redis.exceptions import ResponseError

from samewise.store.annotators import Annotators
from samewise.store.answer_index import AnswerIndex
from samewise.store.answers import Answers
from samewise.store.backups import Backups
from samewise.store.cluster_names import ClusterNames
from samewise.store.clusters import Clusters
from samewise.store.connection import Connection
from samewise.store.corrections import Corrections
from samewise.store.embeddings import Embeddings
from samewise.store.errors import MissingRight
from samewise.store.failures import translated_errors
from samewise.store.images import Images
from samewise.store.items import Items
from samewise.store.layout import WORKERS
from samewise.store.leases import Leases
from samewise.store.links import Links
from samewise.store.listener import Listener
from samewise.store.log import Log
from samewise.store.projects import Projects
from samewise.store.reports import Reports
from samewise.store.rights import check_rights
from samewise.store.rounds import Rounds
from samewise.store.server import Server
from samewise.store.table import Table
from samewise.store.tokens import Tokens
from samewise.store.totals import AllTotals
from samewise.store.worker_calls import WorkerCalls

_DURABLE = {"appendonly": "yes", "appendfsync": "always", "maxmemory-policy": "noeviction"}


@dataclass(frozen=True)
class Health:
    full: bool
    """Whether Redis is over its memory limit. It then takes answers to queries, but no new work."""


class Store:
    """All projects on one Redis or Redis Cluster. It holds no facts of its own, so any number can be open."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._listener = Listener(connection)
        self.clustered = connection.clustered
        self.projects = Projects(connection)
        self.items = Items(connection)
        self.leases = Leases(connection, self._listener)
        self.answers = Answers(connection)
        self.links = Links(connection)
        self.tokens = Tokens(connection)
        self.log = Log(connection)
        self.clusters = Clusters(connection)
        self.totals = AllTotals(connection)
        self.reports = Reports(connection)
        self.annotators = Annotators(connection)
        self.backups = Backups(connection)
        self.corrections = Corrections(connection)
        self.images = Images(connection)
        self.embeddings = Embeddings(connection)
        self.names = ClusterNames(connection)
        self.answer_index = AnswerIndex(connection)
        self.rounds = Rounds(connection)
        self.worker_calls = WorkerCalls(connection)

    @classmethod
    @asynccontextmanager
    async def connect(cls, url: str) -> AsyncIterator[Self]:
        """Open the store. Connections are made as they are needed, so Redis may be away."""
        store = cls(Connection(url))
        try:
            yield store
        finally:
            await store._listener.close()
            await store.worker_calls.close()
            await store._connection.close()

    def table(self, project: str, name: str) -> Table:
        return Table(self._connection, project, name)

    async def open_queue(self, project: str, pairs: Sequence[tuple[str, str]], group: int = 1) -> None:
        """Offer pairs of ids, at the cheapest oracle's price, until the project's first round."""
        await self._connection.run("open_queue", project, pairs=pairs, group=group)

    def end_long_polls(self) -> None:
        """Make waiting and later leases return at once, for a shutdown."""
        self._listener.end()
        self.worker_calls.ended = True

    async def check(self, *, worker: bool = False) -> Health:
        """Raise unless Redis would store an answer, and its data is of a format that this version knows.

        Its user must have every right that a service needs, or that a `worker` does.
        """
        await check_rights(self._connection, worker=worker)
        full = await self._connection.run("check", "any")
        if router := self._connection.router:
            with translated_errors():
                full = await router.any_full()
        return Health(full=full)

    async def workers_alive(self) -> int:
        return int(await self._connection.call("ZCOUNT", WORKERS, await self._connection.now(), "+inf"))

    async def durability_warnings(self) -> list[str]:
        """Name each setting of the server by which it could lose an answer that it has acknowledged."""
        servers = await self._connection.servers()
        return [warning for server in servers for warning in await _durability_warnings(server)]


async def _durability_warnings(server: Server) -> list[str]:
    try:
        with translated_errors():
            actual = {name: (await server.send(("CONFIG GET", name)))[name] for name in _DURABLE}
    except (ResponseError, MissingRight, KeyError):
        wanted = ", ".join(f"{name} {value}" for name, value in _DURABLE.items())
        return [f"{server.name} does not show its settings. Answers are only safe with {wanted}."]
    return [
        f"{server.name} has {name} {actual[name]}, so it can lose answers. Set it to {wanted}."
        for name, wanted in _DURABLE.items()
        if actual[name] != wanted
    ]
