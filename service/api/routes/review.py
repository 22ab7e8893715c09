"""What an owner looks at before taking the result: where it stands, and what is in doubt."""

import asyncio
from typing import Annotated

import numpy as np
from pydantic import Field

from service.api.review import browsing
from service.api.review.cluster_view import ClusterView
from service.api.routes.browse import ClusterPage, Paging
from service.api.routing import PROJECT, Access, Call, Model, Routes
from service.api.schemas import ProjectStatus
from service.summary import summary_of

routes = Routes()

MOST_SOURCES = 100


class ProjectSummary(Model):
    """Sentences for people. Their wording may change: programs read the status."""

    found: str
    quality: str | None
    detail: str | None
    outlook: str | None
    """Why it stopped, or what more answers would bring."""


class ReviewSearch(Paging):
    most_confidence: Annotated[float, Field(ge=0, le=1)] = 0.9
    """A cluster is in doubt if it has an item that is at most this sure."""


class FieldList(Model):
    fields: list[str]
    sources: list[str]
    """The first values of the setting `source_field`."""


@routes.get(f"{PROJECT}/summary", Access.OWNER)
async def get_summary(call: Call) -> ProjectSummary:
    """Read what has been found and how good it probably is, in plain words."""
    status = ProjectStatus.of(await call.store.projects.status(call.project_id))
    settings = await call.store.projects.settings(call.project_id)
    return ProjectSummary(**vars(summary_of(status.model_dump(), dict(settings))))


@routes.get(f"{PROJECT}/review", Access.OWNER)
async def list_doubtful(call: Call, query: ReviewSearch) -> ClusterPage:
    """List the clusters in doubt, the least sure first. An item that a correction has placed is in none."""
    view = await ClusterView.of(call)
    labels, confidence = view.clustering.labels, view.clustering.confidence
    doubtful = (labels >= 0) & (np.nan_to_num(confidence) <= query.most_confidence)
    placed = await call.store.corrections.placed(call.project_id)
    positions = await call.store.items.positions(call.project_id, list(placed))
    doubtful[[at for at in positions if at is not None and at < len(labels)]] = False
    ranked = browsing.ranked_clusters(view.clustering, "least_sure", doubtful, 1)
    clusters = await asyncio.gather(*(view.cluster(label, doubtful) for label in ranked[query.span]))
    return ClusterPage(total=len(ranked), clusters=clusters)


@routes.get(f"{PROJECT}/browse/fields", Access.OWNER)
async def list_fields(call: Call) -> FieldList:
    """List the items' fields and sources."""
    source_field = (await call.store.projects.settings(call.project_id)).source_field
    fields: dict[str, object] = {}
    sources: dict[str, None] = {}
    async for items in call.store.items.stream(call.project_id):
        for item in items:
            fields.update(item)
            if len(sources) < MOST_SOURCES and item.get(source_field or "") not in (None, ""):
                sources[str(item[source_field or ""])] = None
    return FieldList(fields=[name for name in fields if name != "id"], sources=list(sources))
