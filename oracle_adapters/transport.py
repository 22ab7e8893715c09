"""The runner's view of one project's queue, and what both transports hand back."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from oracle_adapters.protocol import Answer, Query
from samewise import SamewiseError


@dataclass(frozen=True, slots=True)
class Lease:
    """A query, and how long it stays ours without a renewal."""

    query: Query
    seconds: float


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

    async def lease(self, annotator: str, *, count: int, wait: float, oracle: str | None) -> Handout:
        """Take up to `count` queries, waiting up to `wait` seconds for the first."""

    async def renew(self, query_id: str) -> bool:
        """Extend a lease. False means that it has ended or may not be extended again."""

    async def release(self, query_id: str, *, skip: bool) -> None:
        """Give a query back. With `skip`, its annotator is never handed that pair again."""

    async def submit(self, answers: Sequence[tuple[str, Answer]]) -> Receipt:
        """Store answers, each under its query id."""
