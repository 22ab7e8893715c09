"""The owner's corrections. Each speaks of the clusters as they were last published."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from samewise.errors import ContradictionError
from samewise.run import corrections as _corrections
from samewise.run.fields import duplicate_free_sources
from samewise.store.clusters import Clusters
from samewise.store.connection import Connection
from samewise.store.errors import InvalidInput
from samewise.store.items import Items
from samewise.store.layout import key, new_token
from samewise.store.log import correction_of, entry_id
from samewise.store.projects import Projects


@dataclass(frozen=True)
class Correction:
    id: int
    action: Literal["merge", "move", "take_out"]
    items: list[str]
    """The items that the owner named."""
    at: float


class Corrections:
    """One that contradicts those in force raises a `ContradictionError`, which names the earlier one."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._items = Items(connection)

    async def merge(self, project: str, item: str, to: str) -> Correction:
        """Make the clusters of two items one."""
        return await self._add(project, _corrections.merge(*await self._clusters(project, item=item, to=to)))

    async def move(self, project: str, item: str, to: str) -> Correction:
        """Move an item to the cluster of the item `to`."""
        return await self._add(
            project, _corrections.move(item, *await self._clusters(project, item=item, to=to))
        )

    async def take_out(self, project: str, item: str) -> Correction:
        """Part an item from the others in its cluster."""
        return await self._add(
            project, _corrections.take_out(item, *await self._clusters(project, item=item))
        )

    async def undo(self, project: str, correction: int) -> None:
        while True:
            changes, in_force = await self._in_force(project)
            _corrections.check_undo(correction, _parsed(in_force))
            if await self._connection.run(
                "retract", project, correction=entry_id(correction), corrected=changes
            ):
                return

    async def read(self, project: str) -> list[Correction]:
        """Return those in force, oldest first."""
        return [_summary(*entry) for entry in (await self._in_force(project))[1].items()]

    async def ties(self, project: str) -> list[tuple[int, int]]:
        """Pair each item that corrections tie to others with one that stands for them all, by position."""
        in_force = _parsed((await self._in_force(project))[1])
        tied = _corrections.blocks_of(_corrections.effective(list(in_force.values())))
        position = dict(zip(tied, await self._items.positions(project, list(tied)), strict=True))
        return [(position[item] or 0, position[head] or 0) for item, head in tied.items() if item != head]

    async def allow(self, project: str, new: _corrections.Correction) -> bool:
        """Tell whether `new` could hold along with those in force."""
        try:
            await self._check(project, new)
        except ContradictionError:
            return False
        return True

    async def _check(self, project: str, new: _corrections.Correction) -> int:
        """Return how often the corrections had changed when `new` was found to agree with them."""
        changes, in_force = await self._in_force(project)
        earlier = _parsed(in_force)
        _corrections.check_correction(new, earlier, await self._sources(project, [*earlier.values(), new]))
        return changes

    async def _add(self, project: str, new: _corrections.Correction) -> Correction:
        body = {name: value for name, value in new._asdict().items() if value}
        while True:
            changes = await self._check(project, new)
            request = {"token": new_token(), "corrected": changes, "correction": body}
            if logged := await self._connection.run("correct", project, **request):
                return _summary(logged["id"], {**body, "at": logged["at"]})

    async def _clusters(self, project: str, **named: str) -> list[list[str]]:
        """Return the ids in each named item's cluster, with that item first."""
        positions = await self._items.positions(project, list(named.values()))
        labels, clusters = (await Clusters(self._connection).read(project)).labels, []
        for (field, name), position in zip(named.items(), positions, strict=True):
            if position is None:
                raise InvalidInput(f"no item has the id {name!r}", field)
            members = await self._items.at(project, np.flatnonzero(labels == labels[position]).tolist())
            clusters.append([name, *(member["id"] for member in members if member["id"] != name)])
        return clusters

    async def _in_force(self, project: str) -> tuple[int, dict[int, dict[str, Any]]]:
        """Return how often the corrections have changed, and then their entries by id."""
        changes = (await self._connection.fields(project)).number("corrected")
        stored = await self._connection.call("HGETALL", key(project, "corrections"))
        return changes, {int(number): json.loads(stored[number]) for number in sorted(stored, key=int)}

    async def _sources(self, project: str, corrections: list[_corrections.Correction]) -> dict[str, str]:
        tied = list({name for each in corrections for name in (*each.items, *each.joins)})
        items = [item for item in await self._items.get(project, tied) if item]
        return duplicate_free_sources(await Projects(self._connection).settings(project), items)


def _parsed(in_force: Mapping[int, dict[str, Any]]) -> dict[int, _corrections.Correction]:
    return {number: correction_of(body) for number, body in in_force.items()}


def _summary(number: int, body: dict[str, Any]) -> Correction:
    return Correction(
        number, body["kind"], [*body["items"][:1], *body.get("joins", ())[:1]], body["at"] / 1000
    )
