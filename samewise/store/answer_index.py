"""The answers in force as arrays, for looking them up by item.

The log is ordered by time alone. Each process therefore keeps this index for the few projects that were last
browsed, and reads only the entries that are new. It is a cache: losing it costs one reading of the log.
"""

import asyncio
from collections import OrderedDict
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from samewise.store.annotators import Annotators
from samewise.store.answers import LoggedAnswer
from samewise.store.connection import Connection
from samewise.store.items import Items
from samewise.store.log import Entry, Log

PROJECTS_KEPT = 4

Rows = np.ndarray[tuple[int], np.dtype[np.void]]
ROW = np.dtype([("id", "i8"), ("left", "i4"), ("right", "i4"), ("value", "f4"), ("annotator", "i4")])
"""An answer's id in the log, its items' positions, its value, and a number that stands for its annotator."""


@dataclass
class Landmarks:
    """The entries that tell whether a pair is to be asked again, by their ids."""

    last_words: list[int] = field(default_factory=list)
    skips: dict[tuple[str, frozenset[str]], int] = field(default_factory=dict)
    """The latest, by annotator and pair."""
    latest_undo: int = 0

    def note(self, entry: Entry) -> None:
        body = entry.body
        if entry.is_last_word:
            self.last_words.append(entry.id)
        elif entry.kind == "skip":
            self.skips[body["annotator"], frozenset((body["left"], body["right"]))] = entry.id
        elif entry.kind == "undo":
            self.latest_undo = entry.id


@dataclass
class _Index:
    parts: list[Rows] = field(default_factory=lambda: [np.empty(0, ROW)])
    undone: list[int] = field(default_factory=list)
    annotators: dict[str | None, int] = field(default_factory=dict)
    landmarks: Landmarks = field(default_factory=Landmarks)
    last: Entry | None = None
    reading: asyncio.Lock = field(default_factory=asyncio.Lock)

    @property
    def rows(self) -> Rows:
        # Joined only when asked for, or each chunk of the log would copy all those before it.
        if len(self.parts) > 1:
            self.parts = [np.concatenate(self.parts)]
        return self.parts[0]


class AnswerIndex:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._log = Log(connection)
        self._items = Items(connection)
        self._kept: OrderedDict[str, _Index] = OrderedDict()

    async def rows(self, project: str) -> Rows:
        """Return the answers that count, oldest first: neither undone, nor a discarded annotator's."""
        return await self._counting(project, await self._caught_up(project))

    async def rows_for(self, project: str, annotator: str) -> tuple[Rows, int, Landmarks]:
        """Return `rows`, the number that stands for `annotator` in them, and the log's landmarks."""
        index = await self._caught_up(project)
        return await self._counting(project, index), index.annotators.get(annotator, -1), index.landmarks

    async def answers(self, project: str, ids: Iterable[int]) -> list[LoggedAnswer]:
        """Return these answers in full."""
        entries = await asyncio.gather(*(self._entry(project, number) for number in ids))
        return list(map(LoggedAnswer.from_entry, entries))

    async def _caught_up(self, project: str) -> _Index:
        index = await self._index_of(project)
        positions: dict[str, int | None] = {}  # An item is in many answers, and is looked up once.
        async with index.reading:
            async for entries in self._log.read(
                project, index.last.id if index.last else 0, await self._length(project)
            ):
                await self._take_in(project, index, entries, positions)
        return index

    async def _counting(self, project: str, index: _Index) -> Rows:
        discarded = await Annotators(self._connection).discarded(project)
        left_out = [index.annotators[name] for name in discarded if name in index.annotators]
        rows = index.rows
        return rows[~np.isin(rows["id"], index.undone) & ~np.isin(rows["annotator"], left_out)]

    async def _index_of(self, project: str) -> _Index:
        last = self._kept[project].last if project in self._kept else None
        # The project may have been deleted, and another made or restored under its id.
        if last and (last.id > await self._length(project) or last != await self._entry(project, last.id)):
            self._kept.pop(project, None)
        index = self._kept.setdefault(project, _Index())
        self._kept.move_to_end(project)
        if len(self._kept) > PROJECTS_KEPT:
            self._kept.popitem(last=False)
        return index

    async def _take_in(
        self, project: str, index: _Index, entries: list[Entry], positions: dict[str, int | None]
    ) -> None:
        answers = [entry for entry in entries if entry.kind == "answer"]
        bodies = [answer.body for answer in answers]
        ids = [body[side] for body in bodies for side in ("left", "right")]
        if unknown := list(set(ids).difference(positions)):
            positions.update(zip(unknown, await self._items.positions(project, unknown), strict=True))
        placed = [positions[item] for item in ids]
        rows = np.empty(len(answers), ROW)
        rows["id"] = [answer.id for answer in answers]
        rows["left"], rows["right"] = placed[::2], placed[1::2]
        rows["value"] = [float(body["value"]) for body in bodies]
        numbers = index.annotators
        rows["annotator"] = [numbers.setdefault(body.get("annotator"), len(numbers)) for body in bodies]
        index.parts.append(rows)
        index.undone += [entry.body["answer"] for entry in entries if entry.kind == "undo"]
        for entry in entries:
            index.landmarks.note(entry)
        index.last = entries[-1]

    async def _length(self, project: str) -> int:
        return (await self._connection.fields(project)).number("entries")

    async def _entry(self, project: str, number: int) -> Entry:
        [[entry]] = [entries async for entries in self._log.read(project, number - 1, number)]
        return entry
