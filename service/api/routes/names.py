"""Names for clusters, and the gallery in which they are given."""

import asyncio
from collections.abc import AsyncIterator, Sequence
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from samewise.formats.clustered import NAME_COLUMN
from samewise.formats.table import distinct_names
from service.api.review import browsing
from service.api.review.cluster_view import ClusterView, Placed
from service.api.routes.browse import Paging
from service.api.routing import PROJECT, Access, Call, Model, Routes
from service.api.schemas import Name

routes = Routes()

ITEMS_A_CLUSTER = 12
NAME_CHARACTERS = 200


class Naming(Model):
    item: Name
    """Any item of the cluster."""
    name: Annotated[str, Field(max_length=NAME_CHARACTERS)]
    """Empty to take the name away."""


class Names(Model):
    names: dict[str, str]
    """By cluster id."""


class GalleryCluster(Model):
    id: str
    name: str | None
    size: int
    items: list[Placed]
    """Its surest few."""


class Gallery(Model):
    total: int
    named: int
    clusters: list[GalleryCluster]


@routes.get(f"{PROJECT}/names", Access.OWNER)
async def list_cluster_names(call: Call) -> Names:
    """Read the names of the clusters that have one."""
    return Names(names=await names_of(call))


@routes.put(f"{PROJECT}/names", Access.OWNER)
async def name_cluster(call: Call, body: Naming) -> None:
    """Name an item's cluster. The name stays with most of the items that are in it now."""
    view = await ClusterView.of(call)
    label = view.clustering.labels[await view.position(body.item, "item")]
    await call.store.names.put(call.project_id, view.clustering, label, " ".join(body.name.split()))


@routes.get(f"{PROJECT}/gallery", Access.OWNER)
async def get_gallery(call: Call, query: Paging) -> Gallery:
    """List the clusters with their names and their surest items, the largest first."""
    view = await ClusterView.of(call)
    names = await call.store.names.read(call.project_id, view.clustering)
    labels, sizes = np.unique(view.clustering.labels, return_counts=True)

    async def shown(label: int) -> GalleryCluster:
        members = browsing.members_of(view.clustering, label)[::-1]
        items = await view.placed(members[:ITEMS_A_CLUSTER].tolist())
        return GalleryCluster(id=str(label), name=names.get(str(label)), size=len(members), items=items)

    page = labels[np.argsort(-sizes, kind="stable")][query.span].tolist()
    return Gallery(total=len(labels), named=len(names), clusters=await asyncio.gather(*map(shown, page)))


async def names_of(call: Call) -> dict[str, str]:
    return await call.store.names.read(call.project_id, await call.store.clusters.read(call.project_id))


async def with_names(
    call: Call, columns: Sequence[str], chunks: AsyncIterator[Any]
) -> tuple[Sequence[str], AsyncIterator[Any]]:
    """Once a cluster has a name, an export with `cluster_id` has `cluster_name` before it."""
    if "cluster_id" not in columns or not (names := await names_of(call)):
        return columns, chunks
    at, own = columns.index("cluster_id"), distinct_names([NAME_COLUMN, *columns])[1:]
    named = ([[*row[:at], names.get(str(row[at])), *row[at:]] for row in chunk] async for chunk in chunks)
    return [*own[:at], NAME_COLUMN, *own[at:]], named
