"""The queue straight from Redis, for adapters inside the deployment."""

from collections.abc import Iterator, Sequence
from contextlib import AsyncExitStack, contextmanager, suppress
from typing import Self

from oracle_adapters.protocol import Answer, Query
from oracle_adapters.transport import Handout, Lease, Receipt, TransportError, UnreachableError
from samewise import store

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

    async def lease(self, annotator: str, *, count: int, wait: float, oracle: str | None) -> Handout:
        with _transport_errors():
            handout = await self._store.leases.take(
                self.project, annotator, count=count, wait=wait, oracle=oracle
            )
        leases = [
            Lease(Query(lease.id, lease.left, lease.right, annotator), lease.seconds)
            for lease in handout.leases
        ]
        return Handout(handout.state == "done", leases)

    async def renew(self, query_id: str) -> bool:
        with _transport_errors(), suppress(*_LEASE_GONE):
            await self._store.leases.renew(self.project, query_id)
            return True
        return False

    async def release(self, query_id: str, *, skip: bool) -> None:
        with _transport_errors(), suppress(*_LEASE_GONE):
            await self._store.leases.release(self.project, query_id, skip=skip)

    async def submit(self, answers: Sequence[tuple[str, Answer]]) -> Receipt:
        rows = [
            store.Answer(float(answer.value), query_id=query_id, cost=answer.cost)
            for query_id, answer in answers
        ]
        with _transport_errors():
            receipt = await self._store.answers.add(self.project, rows)
        return Receipt(receipt.accepted + receipt.duplicates, [row.reason for row in receipt.refused])


@contextmanager
def _transport_errors() -> Iterator[None]:
    try:
        yield
    except store.StoreUnavailable as error:
        raise UnreachableError(str(error)) from error
    except store.StoreError as error:
        raise TransportError(str(error)) from error
