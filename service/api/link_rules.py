"""What an annotator's link may say, and what it is shown."""

from collections.abc import Sequence

from samewise.store import Lease
from service.api.problems import Problem
from service.api.routing import Call, Model
from service.api.schemas import Query


def allow_only(request: Model, **fixed: object) -> None:
    """A link may leave these fields out or repeat their fixed values, but not choose others."""
    for field, value in fixed.items():
        if getattr(request, field) not in (None, value):
            raise Problem(403, "A link cannot choose this", field=field)


async def queries_for(call: Call, leases: Sequence[Lease]) -> list[Query]:
    """The leases as their caller may see them."""
    runs: dict[str, int] = {}
    queries = [Query.of(lease, runs.setdefault(lease.left["id"], len(runs))) for lease in leases]
    if (call.link or call.oracle) and queries:
        hidden = (await call.store.projects.settings(call.project_id)).hidden_fields
        for item in (item for query in queries for item in (query.left, query.right, *query.alike)):
            for name in hidden:
                item.pop(name, None)
            item.setdefault("id", "hidden")
    return queries


async def has_reached_cap(call: Call) -> bool:
    link = call.link
    if link is None or link.annotator is None or link.max_answers is None:
        return False
    return await call.store.answers.count(link.project, link.annotator) >= link.max_answers


async def is_discarded(call: Call) -> bool:
    return call.link is not None and call.only_for in await call.store.annotators.discarded(call.project_id)
