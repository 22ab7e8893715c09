"""Handing queries out, and taking them back."""

import asyncio
from datetime import datetime
from typing import Annotated, Any

from pydantic import Field

from samewise.engine.registry import MAX_GROUP
from samewise.store import State
from samewise.store.links import Link
from service.api import limits
from service.api.link_rules import allow_only, has_reached_cap, is_discarded, queries_for
from service.api.oracle_rules import check_own_queries, oracle_for
from service.api.problems import Problem
from service.api.review.asking_again import is_waiting, lease_again
from service.api.routing import PROJECT, Access, Call, Model, Routes
from service.api.schemas import Name, Query, moment

routes = Routes()

# The store does not wait for an annotator who may have no more, and a caller's loop must not spin.
CAPPED_PAUSE_SECONDS = 1


class LeaseRequest(Model):
    annotator: Name | None = None
    """Required, but for a link, which has its own."""
    count: Annotated[int, Field(ge=1, le=limits.LEASES)] = 1
    wait: Annotated[float, Field(ge=0, le=limits.WAIT_SECONDS)] = 0
    """Seconds to wait for a query when there is none: a long poll."""
    oracle: Name | None = None
    """The oracle that the annotator answers as; by default the token's own, or else the cheapest."""
    lease_seconds: Annotated[float, Field(gt=0, le=365 * 24 * 3600)] | None = None
    """In place of the project's setting."""
    max_held: Annotated[int, Field(ge=1, le=10**9)] | None = None
    """Hand out nothing while the annotator holds this many leases."""
    pooled: bool = False
    """The holder passes the queries on to a crowd: each answer names its own annotator."""
    group: Annotated[int, Field(ge=1, le=MAX_GROUP)] = 1
    """Hand the queries out in runs of up to so many that share their `left`. `count` still counts queries."""


class Handout(Model):
    state: State
    """No queries and `running` means "ask again"; only `done` means done."""
    queries: list[Query]


class HeldQueries(Model):
    queries: list[Query]


class Renewal(Model):
    expires_at: datetime


class Release(Model):
    skip: bool = True
    """Never hand this pair to this annotator again."""
    cost: Annotated[float, Field(ge=0)] | None = None
    """What a failed attempt cost anyway, up to what the lease reserved."""


@routes.post(f"{PROJECT}/leases", Access.QUEUE)
async def lease_queries(call: Call, body: LeaseRequest) -> Handout:
    """Lease queries for an annotator."""
    body.oracle = oracle_for(call, body.oracle)
    leases, (annotator, terms) = call.store.leases, _terms(body, call.link)
    if again := await lease_again(call):
        return Handout(state="running", queries=await queries_for(call, [again]))
    handout = await leases.take(
        call.project_id, annotator, count=body.count, wait=body.wait, group=body.group, **terms
    )
    if call.request.transport is None:
        # The caller hung up during the long poll; these would sit idle until they expired.
        for lease in handout.leases:
            await leases.release(call.project_id, lease.id, skip=False)
    state = handout.state
    if state == "done" and await is_waiting(call):
        state = "running"
    if handout.capped and not handout.leases:
        if await has_reached_cap(call) or await is_discarded(call):
            state = "done"
        else:
            await asyncio.sleep(min(body.wait, CAPPED_PAUSE_SECONDS))
    return Handout(state=state, queries=await queries_for(call, handout.leases))


def _terms(body: LeaseRequest, link: Link | None) -> tuple[str, dict[str, Any]]:
    """Who leases, and on what terms: a token chooses them, and a link comes with its own."""
    if link is None or link.annotator is None:
        if body.annotator is None:
            raise Problem(422, "Field required", field="annotator")
        chosen = body.model_dump(include={"oracle", "max_held", "pooled"})
        return body.annotator, {**chosen, "seconds": body.lease_seconds}
    allow_only(
        body, annotator=link.annotator, oracle=link.oracle, lease_seconds=None, max_held=None, pooled=False
    )
    return link.annotator, {
        "oracle": link.oracle,
        "max_held": limits.LINK_LEASES,
        "max_answers": link.max_answers,
    }


@routes.get(f"{PROJECT}/me/leases", Access.LINK)
async def list_own_leases(call: Call) -> HeldQueries:
    """List the queries that a link's holder has leased and not yet answered. The admin has none."""
    annotator = call.only_for
    held = await call.store.leases.held(call.project_id, annotator, limits.LINK_LEASES) if annotator else []
    return HeldQueries(queries=await queries_for(call, held))


@routes.post(f"{PROJECT}/leases/{{query}}/renew", Access.QUEUE)
async def renew_lease(call: Call) -> Renewal:
    """Keep a lease for longer. It is a 409 once the lease has ended or has been renewed too often."""
    await check_own_queries(call, [call.path["query"]])
    expires_at = await call.store.leases.renew(call.project_id, call.path["query"], annotator=call.only_for)
    return Renewal(expires_at=moment(expires_at))


@routes.post(f"{PROJECT}/leases/{{query}}/release", Access.QUEUE)
async def release_lease(call: Call, body: Release) -> None:
    """Give a query back unanswered."""
    if call.link:
        allow_only(body, cost=None)
    await check_own_queries(call, [call.path["query"]])
    await call.store.leases.release(
        call.project_id, call.path["query"], skip=body.skip, cost=body.cost, annotator=call.only_for
    )
