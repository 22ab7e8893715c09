"""The owner's corrections. Each speaks of the clusters as they were last published."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from samewise.errors import ContradictionError
from samewise.run import corrections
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
    action: Literal["merge", "move", "take_out", "confirm"]
    items: list[str]
    """The items that the owner named."""
    at: float
    along: Sequence[str] = ()
    """The items that were moved or taken out with the first."""


class Corrections:
    """One that contradicts those in force raises a `ContradictionError`, which names the earlier one."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._items = Items(connection)

    async def merge(self, project: str, item: str, to: str) -> Correction:
        """Make the clusters of two items one."""
        return await self._add(project, corrections.merge(*await self._clusters(project, item=item, to=to)))

    async def move(self, project: str, item: str, to: str, along: Sequence[str] = ()) -> Correction:
        """Move an item, and those `along`, to the cluster of the item `to`."""
        members, target = await self._clusters(project, item=item, to=to)
        return await self._add(project, corrections.move(item, members, target, along))

    async def take_out(self, project: str, item: str, along: Sequence[str] = ()) -> Correction:
        """Part an item, and those `along`, from the others in its cluster."""
        [members] = await self._clusters(project, item=item)
        return await self._add(project, corrections.take_out(item, members, along))

    async def confirm(self, project: str, item: str, apart_from: Sequence[str] = ()) -> Correction:
        """Keep an item's cluster together, and without the items `apart_from`."""
        for name, position in zip(apart_from, await self._items.positions(project, apart_from), strict=True):
            if position is None:
                raise InvalidInput(f"no item has the id {name!r}", "apart_from")
        [members] = await self._clusters(project, item=item)
        return await self._add(project, corrections.confirm(members, apart_from))

    async def placed(self, project: str) -> set[str]:
        """Return the items whose place the owner has decided."""
        in_force = _parsed((await self._in_force(project))[1]).values()
        return {name for each in in_force for name in (*each.items, *each.joins)}

    async def undo(self, project: str, correction: int) -> None:
        while True:
            changes, in_force = await self._in_force(project)
            corrections.check_undo(correction, _parsed(in_force))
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
        tied = corrections.blocks_of(corrections.effective(list(in_force.values())))
        position = dict(zip(tied, await self._items.positions(project, list(tied)), strict=True))
        return [(position[item] or 0, position[head] or 0) for item, head in tied.items() if item != head]

    async def partings(self, project: str) -> list[tuple[int, int]]:
        """List the pairs of items that corrections keep apart, by position."""
        in_force = corrections.effective(list(_parsed((await self._in_force(project))[1]).values()))
        pairs = [(each.items[0], other) for each in in_force for other in each.leaves]
        names = list({name for pair in pairs for name in pair})
        position = dict(zip(names, await self._items.positions(project, names), strict=True))
        return [(position[one] or 0, position[other] or 0) for one, other in pairs]

    async def allow(self, project: str, new: corrections.Correction) -> bool:
        """Tell whether `new` could hold along with those in force."""
        try:
            await self._check(project, new)
        except ContradictionError:
            return False
        return True

    async def _check(self, project: str, new: corrections.Correction) -> int:
        """Return how often the corrections had changed when `new` was found to agree with them."""
        changes, in_force = await self._in_force(project)
        earlier = _parsed(in_force)
        corrections.check_correction(new, earlier, await self._sources(project, [*earlier.values(), new]))
        return changes

    async def _add(self, project: str, new: corrections.Correction) -> Correction:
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

    async def _sources(self, project: str, made: list[corrections.Correction]) -> dict[str, str]:
        tied = list({name for each in made for name in (*each.items, *each.joins)})
        items = [item for item in await self._items.get(project, tied) if item]
        return duplicate_free_sources(await Projects(self._connection).settings(project), items)


def _parsed(in_force: Mapping[int, dict[str, Any]]) -> dict[int, corrections.Correction]:
    return {number: correction_of(body) for number, body in in_force.items()}


def _summary(number: int, body: dict[str, Any]) -> Correction:
    kind, (item, *along), joins, _ = made = correction_of(body)
    named = [item] if kind == "take_out" else [item, *joins[:1]]
    return Correction(
        number, corrections.action_of(made), named, body["at"] / 1000, () if kind == "merge" else along
    )
