"""Handing queries out, and taking them back."""

from datetime import datetime
from typing import Annotated

from pydantic import Field

from samewise.store import State
from service import limits
from service.routing import PROJECT, Access, Call, Model, Routes
from service.schemas import Name, Query, moment

routes = Routes()


class LeaseRequest(Model):
    annotator: Name
    count: Annotated[int, Field(ge=1, le=limits.LEASES)] = 1
    wait: Annotated[float, Field(ge=0, le=limits.WAIT_SECONDS)] = 0
    """Seconds to wait for a query when there is none: a long poll."""
    oracle: Name | None = None
    """The oracle that the annotator answers as; by default the project's first."""


class Handout(Model):
    state: State
    """No queries and `running` means "ask again"; only `done` means done."""
    queries: list[Query]


class Renewal(Model):
    expires_at: datetime


class Release(Model):
    skip: bool = True
    """Never hand this pair to this annotator again."""


@routes.post(f"{PROJECT}/leases", Access.LINK)
async def lease_queries(call: Call, body: LeaseRequest) -> Handout:
    """Lease queries for an annotator."""
    leases = call.store.leases
    handout = await leases.take(
        call.project_id, body.annotator, count=body.count, wait=body.wait, oracle=body.oracle
    )
    if call.request.transport is None:
        # The caller hung up during the long poll; these would sit idle until they expired.
        for lease in handout.leases:
            await leases.release(call.project_id, lease.id, skip=False)
    return Handout(state=handout.state, queries=[Query.of(lease) for lease in handout.leases])


@routes.post(f"{PROJECT}/leases/{{query}}/renew", Access.LINK)
async def renew_lease(call: Call) -> Renewal:
    """Keep a lease for longer. It is a 409 once the lease has ended or has been renewed too often."""
    return Renewal(expires_at=moment(await call.store.leases.renew(call.project_id, call.path["query"])))


@routes.post(f"{PROJECT}/leases/{{query}}/release", Access.LINK)
async def release_lease(call: Call, body: Release) -> None:
    """Give a query back unanswered."""
    await call.store.leases.release(call.project_id, call.path["query"], skip=body.skip)
