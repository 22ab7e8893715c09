"""The clusters and the answers behind them, a page at a time."""

import asyncio
from typing import Annotated

import numpy as np
from pydantic import Field

from service.api import limits
from service.api.review import browsing
from service.api.review.cluster_view import AnswerPage, Cluster, ClusterView, Placed
from service.api.routing import PROJECT, Access, Call, Model, Routes
from service.api.schemas import Name

routes = Routes()


class Paging(Model):
    offset: Annotated[int, Field(ge=0, le=10**9)] = 0
    limit: Annotated[int, Field(ge=1, le=limits.BROWSED)] = 20

    @property
    def span(self) -> slice:
        return slice(self.offset, self.offset + self.limit)


class ClusterSearch(Paging):
    search: Annotated[str, Field(max_length=limits.NAME_CHARACTERS)] = ""
    """Words that one of the cluster's items must all hold, in any case."""
    order: browsing.Order = "least_sure"
    least_size: Annotated[int, Field(ge=1, le=10**9)] = 1


class MemberSearch(Paging):
    item: Name


class AnswerSearch(Paging):
    item: Name | None = None
    overruled: bool = False
    """Only the answers that the clustering goes against."""


class Pair(Model):
    left: Name
    right: Name


class ClusterPage(Model):
    total: int
    clusters: list[Cluster]
    """Each with a few items: those that match the search, and then the least sure."""


class MemberPage(Model):
    subject: Placed
    total: int
    items: list[Placed]


class Explanation(Model):
    left: Placed
    right: Placed
    direct: AnswerPage
    """The answers on this very pair."""
    indirect: AnswerPage
    """In one cluster, a shortest chain of other "same" answers; else the others between their clusters."""


@routes.get(f"{PROJECT}/browse/clusters", Access.OWNER)
async def browse_clusters(call: Call, query: ClusterSearch) -> ClusterPage:
    """Search the clusters, the least sure first."""
    view = await ClusterView.of(call)
    found = await view.search(query.search)
    ranked = browsing.ranked_clusters(view.clustering, query.order, found, query.least_size)
    clusters = await asyncio.gather(*(view.cluster(label, found) for label in ranked[query.span]))
    return ClusterPage(total=len(ranked), clusters=clusters)


@routes.get(f"{PROJECT}/browse/members", Access.OWNER)
async def browse_members(call: Call, query: MemberSearch) -> MemberPage:
    """List the items in an item's cluster, the least sure first."""
    view = await ClusterView.of(call)
    position = await view.position(query.item, "item")
    members = browsing.members_of(view.clustering, view.clustering.labels[position])
    [subject] = await view.placed([position], whole=True)
    items = await view.placed(members[query.span].tolist())
    return MemberPage(subject=subject, total=len(members), items=items)


@routes.get(f"{PROJECT}/browse/answers", Access.OWNER)
async def browse_answers(call: Call, query: AnswerSearch) -> AnswerPage:
    """List the answers that count, newest first: all, an item's, or the overruled ones."""
    rows = await call.store.answer_index.rows(call.project_id)
    view = await ClusterView.of(call)
    if query.item is not None:
        position = await view.position(query.item, "item")
        rows = rows[(rows["left"] == position) | (rows["right"] == position)]
    if query.overruled:
        rows = rows[browsing.overruled(rows, view.clustering.labels)]
    return await view.answers(rows[::-1], query.span)


@routes.get(f"{PROJECT}/browse/pair", Access.OWNER)
async def explain_pair(call: Call, query: Pair) -> Explanation:
    """Read the answers that put two items together, or apart."""
    rows = await call.store.answer_index.rows(call.project_id)
    view = await ClusterView.of(call)
    one, other = await view.position(query.left, "left"), await view.position(query.right, "right")
    labels = view.clustering.labels
    is_direct = browsing.between(rows, np.arange(len(labels)), one, other)
    around = rows[~is_direct & browsing.between(rows, labels, labels[one], labels[other])][::-1]
    if labels[one] == labels[other]:
        around = await asyncio.to_thread(browsing.chain, around, one, other)
    left, right = await view.placed([one, other], whole=True)
    direct, indirect = [await view.answers(each, slice(limits.BROWSED)) for each in (rows[is_direct], around)]
    return Explanation(left=left, right=right, direct=direct, indirect=indirect)
