"""The queue through the HTTP API, for adapters that run anywhere."""

from collections.abc import Container, Iterator, Mapping, Sequence
from contextlib import contextmanager
from decimal import Decimal
from http import HTTPStatus
from typing import Any, Self

from oracle_adapters.protocol import Answer, Query, Skip
from oracle_adapters.transport import Handout, Lease, Receipt, Request, TransportError, UnreachableError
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

    async def lease(self, request: Request) -> Handout:
        with _transport_errors():
            reply = await self._client.lease(
                self.project,
                request.annotator,
                count=request.count,
                wait=request.wait,
                oracle=request.oracle,
                lease_seconds=request.terms.seconds,
                max_held=request.terms.max_held,
                pooled=request.terms.pooled,
            )
        return Handout(reply["state"] == "done", [_lease(row, request.annotator) for row in reply["queries"]])

    async def renew(self, query_id: str) -> bool:
        with _transport_errors(ignoring=_LEASE_GONE_STATUSES):
            await self._client.renew(self.project, query_id)
            return True
        return False

    async def release(self, query_id: str, skip: Skip | None = None) -> None:
        cost = float(skip.cost) if skip and skip.cost else None
        with _transport_errors(ignoring=_LEASE_GONE_STATUSES):
            await self._client.release(self.project, query_id, skip=skip is not None, cost=cost)

    async def image(self, query_id: str, side: str, name: str) -> bytes | None:
        with _transport_errors(ignoring=_LEASE_GONE_STATUSES):
            return await self._client.leased_image(self.project, query_id, side)
        return None

    async def submit(self, answers: Sequence[tuple[str, Answer]]) -> Receipt:
        rows = [
            {"query_id": query_id, "value": float(answer.value)}
            | ({} if answer.cost is None else {"cost": float(answer.cost)})
            for query_id, answer in answers
        ]
        with _transport_errors():
            reply = await self._client.answer(self.project, rows)
        return Receipt(reply["accepted"] + reply["duplicates"], [row["reason"] for row in reply["refused"]])

    async def settings(self) -> dict[str, Any]:
        with _transport_errors():
            return await self._client.settings(self.project)

    async def configure(self, changes: Mapping[str, Any]) -> None:
        with _transport_errors():
            await self._client.configure(self.project, **changes)


def _lease(row: Mapping[str, Any], annotator: str) -> Lease:
    # An annotator's link is not told the cost.
    query = Query(row["id"], row["left"], row["right"], annotator, Decimal(str(row.get("cost") or 0)))
    return Lease(query, row["lease_seconds"], row["oracle"])


@contextmanager
def _transport_errors(ignoring: Container[int] = ()) -> Iterator[None]:
    try:
        yield
    except ApiError as error:
        if error.status in _PASSING_STATUSES or error.status >= HTTPStatus.INTERNAL_SERVER_ERROR:
            raise UnreachableError(str(error)) from error
        if error.status not in ignoring:
            raise TransportError(str(error)) from error
