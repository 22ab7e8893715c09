"""The queue through the HTTP API, for adapters that run anywhere."""

from collections.abc import Container, Iterator, Sequence
from contextlib import contextmanager
from http import HTTPStatus
from typing import Any, Self

from oracle_adapters.protocol import Answer, Query
from oracle_adapters.transport import Handout, Lease, Receipt, TransportError, UnreachableError
from samewise.client import ApiError, Client

_NO_REPLY = 0
_PASSING_STATUSES = {_NO_REPLY, HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_MANY_REQUESTS}
_LEASE_GONE_STATUSES = {HTTPStatus.NOT_FOUND, HTTPStatus.CONFLICT}


class HttpTransport:
    """Use as `async with`. The URL and token default to `SAMEWISE_URL` and `SAMEWISE_TOKEN`."""

    def __init__(self, project: str, url: str | None = None, token: str | None = None) -> None:
        self.project = project
        self._client = Client(url, token, patience=0)  # The runner retries, alike for both transports.

    async def __aenter__(self) -> Self:
        await self._client.__aenter__()
        return self

    async def __aexit__(self, *exception: Any) -> None:
        await self._client.__aexit__(*exception)

    async def lease(self, annotator: str, *, count: int, wait: float, oracle: str | None) -> Handout:
        with _transport_errors():
            reply = await self._client.lease(self.project, annotator, count=count, wait=wait, oracle=oracle)
        leases = [
            Lease(Query(query["id"], query["left"], query["right"], annotator), query["lease_seconds"])
            for query in reply["queries"]
        ]
        return Handout(reply["state"] == "done", leases)

    async def renew(self, query_id: str) -> bool:
        with _transport_errors(ignoring=_LEASE_GONE_STATUSES):
            await self._client.renew(self.project, query_id)
            return True
        return False

    async def release(self, query_id: str, *, skip: bool) -> None:
        with _transport_errors(ignoring=_LEASE_GONE_STATUSES):
            await self._client.release(self.project, query_id, skip=skip)

    async def submit(self, answers: Sequence[tuple[str, Answer]]) -> Receipt:
        rows = [
            {"query_id": query_id, "value": float(answer.value)}
            | ({} if answer.cost is None else {"cost": float(answer.cost)})
            for query_id, answer in answers
        ]
        with _transport_errors():
            reply = await self._client.answer(self.project, rows)
        return Receipt(reply["accepted"] + reply["duplicates"], [row["reason"] for row in reply["refused"]])


@contextmanager
def _transport_errors(ignoring: Container[int] = ()) -> Iterator[None]:
    try:
        yield
    except ApiError as error:
        if error.status in _PASSING_STATUSES or error.status >= HTTPStatus.INTERNAL_SERVER_ERROR:
            raise UnreachableError(str(error)) from error
        if error.status not in ignoring:
            raise TransportError(str(error)) from error
