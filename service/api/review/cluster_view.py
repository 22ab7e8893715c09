"""One snapshot of a project's clustering, and its items and answers as they stand in it."""

import math
from dataclasses import dataclass
from datetime import datetime
from itertools import islice
from typing import Any, Self

import numpy as np

from samewise.store import Clustering, Store
from samewise.store.answer_index import Rows
from service.api.problems import Problem
from service.api.review import browsing
from service.api.routing import Call, Model
from service.api.schemas import Item, moment

ITEMS_A_CLUSTER = 8
LISTED_FIELDS = 12
LISTED_CHARACTERS = 300


class Placed(Model):
    item: Item
    """In a list, its first fields only, and long text cut short."""
    cluster: str
    confidence: float | None


class Cluster(Model):
    id: str
    size: int
    confidence: float | None
    """That of its least sure item."""
    items: list[Placed]


class JudgedAnswer(Model):
    answer_id: str
    left: Placed
    right: Placed
    value: float
    annotator: str | None
    oracle: str
    at: datetime
    overruled: bool


class AnswerPage(Model):
    total: int
    answers: list[JudgedAnswer]


@dataclass(frozen=True)
class ClusterView:
    store: Store
    project: str
    clustering: Clustering
    image_field: str | None

    @classmethod
    async def of(cls, call: Call) -> Self:
        store, project = call.store, call.project_id
        image_field = (await store.projects.settings(project)).image_field
        return cls(store, project, await store.clusters.read(project), image_field)

    async def position(self, item_id: str, field: str) -> int:
        [position] = await self.store.items.positions(self.project, [item_id])
        if position is None or position >= len(self.clustering.labels):
            raise Problem(404, f"No item has the id {item_id!r}.", field=field)
        return position

    async def search(self, text: str) -> browsing.Mask:
        count = len(self.clustering.labels)
        if not (words := text.casefold().split()):
            return np.ones(count, bool)
        chunks = self.store.items.stream(self.project, stop=count)
        return np.array([browsing.matches(item, words) async for chunk in chunks for item in chunk], bool)

    async def placed(self, positions: list[int], *, whole: bool = False) -> list[Placed]:
        items = await self.store.items.at(self.project, positions)
        return [
            Placed(
                item=item if whole else self._abridged(item),
                cluster=str(self.clustering.labels[position]),
                confidence=self._confidence(position),
            )
            for position, item in zip(positions, items, strict=True)
        ]

    async def cluster(self, label: int, found: browsing.Mask) -> Cluster:
        members = browsing.members_of(self.clustering, label)
        shown = members[np.argsort(~found[members], kind="stable")[:ITEMS_A_CLUSTER]]
        items = await self.placed(shown.tolist())
        return Cluster(id=str(label), size=len(members), confidence=self._confidence(members[0]), items=items)

    async def answers(self, rows: Rows, span: slice) -> AnswerPage:
        page = rows[span]
        logged = await self.store.answer_index.answers(self.project, page["id"].tolist())
        lefts, rights = [await self.placed(page[side].tolist()) for side in ("left", "right")]
        verdicts = browsing.overruled(page, self.clustering.labels).tolist()
        answers = [
            JudgedAnswer(
                answer_id=str(answer.id),
                left=left,
                right=right,
                value=answer.value,
                annotator=answer.annotator,
                oracle=answer.oracle,
                at=moment(answer.at),
                overruled=overruled,
            )
            for answer, left, right, overruled in zip(logged, lefts, rights, verdicts, strict=True)
        ]
        return AnswerPage(total=len(rows), answers=answers)

    def _confidence(self, position: int) -> float | None:
        confidence = float(self.clustering.confidence[position])
        return None if math.isnan(confidence) else confidence

    def _abridged(self, item: dict[str, Any]) -> dict[str, Any]:
        listed = {name: _shortened(value) for name, value in islice(item.items(), LISTED_FIELDS)}
        return listed | {name: item[name] for name in ("id", self.image_field) if name and name in item}


def _shortened(value: object) -> object:
    too_long = isinstance(value, str) and len(value) > LISTED_CHARACTERS
    return f"{value!s:.{LISTED_CHARACTERS}}…" if too_long else value
