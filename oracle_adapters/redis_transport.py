"""The queue straight from Redis, for adapters inside the deployment."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import AsyncExitStack, contextmanager, suppress
from dataclasses import asdict
from typing import Any, Self

from oracle_adapters.protocol import Answer, Query, Skip
from oracle_adapters.transport import Handout, Lease, Receipt, Request, TransportError, UnreachableError
from samewise import SamewiseError, store

_LEASE_GONE = (store.Conflict, store.UnknownQuery, store.UnknownProject)


class RedisTransport:
    """Use as `async with`. It runs the same scripts as the service."""

    def __init__(self, project: str, redis_url: str) -> None:
        self.project = project
        self._redis_url = redis_url
        self._closing = AsyncExitStack()

    async def __aenter__(self) -> Self:
        self._store = await self._closing.enter_async_context(store.Store.connect(self._redis_url))
        return self

    async def __aexit__(self, *exception: object) -> None:
        await self._closing.aclose()

    async def lease(self, request: Request) -> Handout:
        with _transport_errors():
            handout = await self._store.leases.take(
                self.project,
                request.annotator,
                count=request.count,
                wait=request.wait,
                oracle=request.oracle,
                **asdict(request.terms),
            )
        return Handout(
            handout.state == "done", [_lease(lease, request.annotator) for lease in handout.leases]
        )

    async def renew(self, query_id: str) -> bool:
        with _transport_errors(), suppress(*_LEASE_GONE):
            await self._store.leases.renew(self.project, query_id)
            return True
        return False

    async def release(self, query_id: str, skip: Skip | None = None) -> None:
        with _transport_errors(), suppress(*_LEASE_GONE):
            cost = skip.cost if skip else None
            await self._store.leases.release(self.project, query_id, skip=skip is not None, cost=cost)

    async def image(self, query_id: str, side: str, name: str) -> bytes | None:
        with _transport_errors():
            return await self._store.images.get(self.project, name)

    async def submit(self, answers: Sequence[tuple[str, Answer]]) -> Receipt:
        rows = [
            store.Answer(float(answer.value), query_id=query_id, cost=answer.cost)
            for query_id, answer in answers
        ]
        with _transport_errors():
            receipt = await self._store.answers.add(self.project, rows)
        return Receipt(receipt.accepted + receipt.duplicates, [row.reason for row in receipt.refused])

    async def settings(self) -> dict[str, Any]:
        with _transport_errors():
            return (await self._store.projects.settings(self.project)).to_json()

    async def configure(self, changes: Mapping[str, Any]) -> None:
        with _transport_errors():
            await self._store.projects.update_settings(self.project, changes)


def _lease(lease: store.Lease, annotator: str) -> Lease:
    return Lease(Query(lease.id, lease.left, lease.right, annotator, lease.cost), lease.seconds, lease.oracle)


@contextmanager
def _transport_errors() -> Iterator[None]:
    try:
        yield
    except store.StoreUnavailable as error:
        raise UnreachableError(str(error)) from error
    except SamewiseError as error:
        raise TransportError(str(error)) from error
