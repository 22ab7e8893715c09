"""The runner's view of one project's queue, and what both transports hand back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

from oracle_adapters.protocol import Answer, Query, Skip
from samewise import SamewiseError


@dataclass(frozen=True, slots=True)
class Terms:
    """How the queries of an outside crowd are leased."""

    seconds: float | None = None
    """In place of the project's `lease_seconds`."""
    max_held: int | None = None
    """A request waits while the annotator holds this many leases."""
    pooled: bool = False
    """The holder only passes the query on: its answer is recorded under whoever gives it."""


@dataclass(frozen=True, slots=True)
class Request:
    """For up to `count` queries, waiting up to `wait` seconds for the first."""

    annotator: str
    count: int = 1
    wait: float = 0.0
    oracle: str | None = None
    terms: Terms = Terms()


@dataclass(frozen=True, slots=True)
class Lease:
    """A query, and how long it stays ours without a renewal."""

    query: Query
    seconds: float
    oracle: str


@dataclass(frozen=True, slots=True)
class Handout:
    """No leases means "wait", unless the project is `done`."""

    done: bool
    leases: list[Lease]


@dataclass(frozen=True, slots=True)
class Receipt:
    """How many answers are stored now, and why each of the others is not."""

    stored: int
    refusals: list[str]


class TransportError(SamewiseError):
    """The request was refused, and would be again: a wrong token, project or oracle."""


class UnreachableError(TransportError):
    """The service or Redis is away. The request may or may not have been carried out."""


class Transport(Protocol):
    """One project's queue. Everything but `lease` is safe to send twice."""

    project: str

    async def lease(self, request: Request) -> Handout:
        """Take queries from the queue."""

    async def renew(self, query_id: str) -> bool:
        """Extend a lease. False means that it has ended or may not be extended again."""

    async def release(self, query_id: str, skip: Skip | None = None) -> None:
        """Give a query back. With `skip`, its annotator is never handed that pair again."""

    async def image(self, query_id: str, side: str, name: str) -> bytes | None:
        """Return the image that a leased query's "left" or "right" item calls `name`, if it was uploaded."""

    async def submit(self, answers: Sequence[tuple[str, Answer]]) -> Receipt:
        """Store answers, each under its query id."""

    async def settings(self) -> dict[str, Any]:
        """Return the project's settings, as JSON."""

    async def configure(self, changes: Mapping[str, Any]) -> None:
        """Change the named settings."""
