"""The published clustering."""

from typing_extensions import TypedDict

from service.api.routing import PROJECT, Access, Call, Model, Routes

routes = Routes()


class Placement(TypedDict):
    id: str
    cluster: str
    confidence: float | None


class Clustering(Model):
    round: int
    answers_folded: int
    items: list[Placement]


@routes.get(f"{PROJECT}/clusters", Access.OWNER)
async def get_clusters(call: Call) -> Clustering:
    """Read each item's cluster, as of the last round."""
    clustering = await call.store.clusters.read(call.project_id)
    items = [
        Placement(id=placed.item["id"], cluster=placed.cluster, confidence=placed.confidence)
        async for chunk in call.store.clusters.stream(call.project_id, clustering)
        for placed in chunk
    ]
    return Clustering.model_construct(
        round=clustering.round, answers_folded=clustering.answers_folded, items=items
    )
