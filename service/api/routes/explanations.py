"""Why two items are together or apart, and where else an item might belong."""

import asyncio
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from samewise.run.chains import Step, chain_of
from samewise.run.values import Waterfall
from samewise.store import Conflict, StoreUnavailable
from samewise.store.answer_index import Rows
from service.api import limits
from service.api.problems import Problem
from service.api.review import alternatives, browsing
from service.api.review.cluster_view import AnswerPage, Cluster, ClusterView, Placed
from service.api.routes.browse import Pair
from service.api.routing import PROJECT, Access, Call, Model, Routes
from service.api.schemas import Name

routes = Routes()

# A page waits for these, and can do with the answers alone.
PATIENCE_SECONDS = 20
# Answers may rule out the clusters that look likeliest.
SPARE_ALTERNATIVES = 20


class FieldWeight(Model):
    field: str
    weight: float
    """What it adds to the log-odds, or takes away."""
    comparison: Literal["equal", "similar", "different", "missing"]


class ChainLink(Model):
    left: Placed
    right: Placed
    by: Literal["answer", "correction", "fields"]
    annotators: list[str]
    probability: float | None
    """If the step rests on the fields."""


class PairExplanation(Model):
    """The numbers are null where no fields are compared."""

    left: Placed
    right: Placed
    together: bool
    base: float | None
    """The log-odds before any field is seen."""
    fields: list[FieldWeight]
    context: float | None
    """What other items add, as rivals or common partners."""
    total: float | None
    """The sum of `base`, the fields' weights and `context`."""
    probability: float | None
    """That the two are the same, by the fields. The answers come on top."""
    answers: AnswerPage
    """On this very pair."""
    chain: list[ChainLink]
    """From left to right, if they are together and nobody called them the same."""
    between: AnswerPage
    """If they are apart, the other answers between their clusters."""
    complete: bool
    """False if no worker had the project ready, so that the items' looks are left out."""


class Subject(Model):
    item: Name
    whole: bool = False
    """For the item's whole cluster."""
    limit: Annotated[int, Field(ge=1, le=limits.BROWSED)] = 5


class Alternative(Model):
    cluster: Cluster
    nearest: Placed
    probability: float | None
    """By the fields, that `nearest` is the same as the item, or as its nearest in the cluster."""
    same: int
    different: int
    """The answers between the subject and this cluster."""
    ruled_out: bool
    """Whether a correction keeps the two apart."""


class Alternatives(Model):
    subject: Placed
    alternatives: list[Alternative]
    complete: bool
    """False if no worker had the project ready, so that the items' looks are left out."""


@routes.get(f"{PROJECT}/explanation", Access.OWNER)
async def get_explanation(call: Call, query: Pair) -> PairExplanation:
    """Say why two items are together or apart: by their fields, their answers, or a chain of others."""
    rows = await call.store.answer_index.rows(call.project_id)
    view = await ClusterView.of(call)
    one, other = await view.position(query.left, "left"), await view.position(query.right, "right")
    if one == other:
        raise Problem(422, f"The item {query.left!r} is paired with itself.", field="right")
    labels, span = view.clustering.labels, slice(limits.BROWSED)
    together = bool(labels[one] == labels[other])
    complete, looks = await _from_worker(view, "explain", left=one, right=other, together=together)
    waterfall = Waterfall(*looks["waterfall"]) if looks else Waterfall()
    around, steps = rows[browsing.between(rows, labels, labels[one], labels[other])], []
    same, is_direct = (
        around[around["value"] > 0],
        browsing.between(around, np.arange(len(labels)), one, other),
    )
    if together:
        tied = await call.store.corrections.ties(call.project_id)
        called_same = zip(same["left"].tolist(), same["right"].tolist(), strict=True)
        steps = await asyncio.to_thread(
            chain_of, one, other, called_same, tied, looks["alike"] if looks else ()
        )
    left, right = await view.placed([one, other], whole=True)
    fields = [
        FieldWeight(field=name, weight=weight, comparison=how) for name, weight, how in waterfall.fields
    ]
    return PairExplanation(
        left=left,
        right=right,
        together=together,
        base=waterfall.base,
        fields=fields,
        context=waterfall.context,
        total=waterfall.total,
        probability=waterfall.probability,
        answers=await view.answers(around[is_direct], span),
        chain=[await _link(view, step, same) for step in steps],
        between=await view.answers(around[~is_direct & (not together)][::-1], span),
        complete=complete,
    )


@routes.get(f"{PROJECT}/alternatives", Access.OWNER)
async def get_alternatives(call: Call, query: Subject) -> Alternatives:
    """List the other clusters that an item, or its whole cluster, most likely belongs to."""
    rows = await call.store.answer_index.rows(call.project_id)
    view = await ClusterView.of(call)
    item, labels = await view.position(query.item, "item"), view.clustering.labels
    count, positions = query.limit + SPARE_ALTERNATIVES, np.arange(len(labels))
    complete, resembling = await _from_worker(view, "nearest", item=item, whole=query.whole, count=count)
    subject = labels == labels[item] if query.whole else positions == item
    parted = np.array(await call.store.corrections.partings(call.project_id), np.intp).reshape(-1, 2)
    parted = parted[(parted < len(labels)).all(axis=1)]
    ruled_out, found = set(labels[parted[:, ::-1][subject[parted]]].tolist()), []
    for nearest, probability, same, different in alternatives.ranked(
        labels, subject, rows, resembling, query.limit
    ):
        cluster = await view.cluster(labels[nearest], positions == nearest)
        found.append(
            Alternative(
                cluster=cluster,
                nearest=cluster.items[0],
                probability=probability,
                same=same,
                different=different,
                ruled_out=int(cluster.id) in ruled_out,
            )
        )
    [placed] = await view.placed([item], whole=True)
    return Alternatives(subject=placed, alternatives=found, complete=complete)


async def _from_worker(view: ClusterView, method: str, **arguments: object) -> tuple[bool, Any]:
    try:
        return True, await view.store.worker_calls.call(view.project, method, PATIENCE_SECONDS, **arguments)
    except (StoreUnavailable, Conflict):
        return False, None


async def _link(view: ClusterView, step: Step, same: Rows) -> ChainLink:
    on_step = same[browsing.between(same, np.arange(len(view.clustering.labels)), step.left, step.right)]
    answers = await view.store.answer_index.answers(view.project, on_step["id"].tolist())
    names = list(dict.fromkeys(answer.annotator for answer in answers if answer.annotator is not None))
    left, right = await view.placed([step.left, step.right])
    return ChainLink(left=left, right=right, by=step.by, annotators=names, probability=step.probability)
