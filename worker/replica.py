"""A project in a worker's memory: the engine, fed from the log."""

from array import array
from bisect import bisect_left
from collections import Counter, defaultdict
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import NDArray

from samewise import ActiveClustering, Answer
from samewise._money import from_units
from samewise._settings import Settings
from samewise.store.items import Item
from samewise.store.log import Entry

Pair = tuple[str, str]


def pair_of(left: str, right: str) -> Pair:
    return (left, right) if left < right else (right, left)


class Replica:
    def __init__(self, items: list[Item], vectors: NDArray[np.float32] | None, settings: Settings) -> None:
        self.run = ActiveClustering(items, vectors=vectors, **_without_limits(settings))
        self.settings = settings
        self.ids: list[str] = [item["id"] for item in items]
        self.positions = {name: position for position, name in enumerate(self.ids)}
        self.answered: defaultdict[str, Counter[Pair]] = defaultdict(Counter)
        self.skipped: defaultdict[str, set[Pair]] = defaultdict(set)
        self.entries = 0
        # The log entry of each answer, in the order in which the engine numbered them.
        self._answer_entries = array("q")

    def configure(self, settings: Settings) -> None:
        self.run.configure(**_without_limits(settings))
        self.settings = settings

    def fold(self, entries: list[Entry]) -> None:
        """Take in the next entries of the log."""
        folders = {"answer": self._tell, "undo": self._undo, "skip": self._skip, "charge": lambda _: None}
        for kind, alike in groupby(entries, key=lambda entry: entry.kind):
            folders[kind](list(alike))
        self.entries += len(entries)

    def _tell(self, entries: list[Entry]) -> None:
        answers = [_answer(entry.body) for entry in entries]
        self.run.tell_many(answers)
        self._answer_entries.extend(entry.id for entry in entries)
        for answer in answers:
            if answer.annotator is not None:
                self.answered[answer.annotator][pair_of(answer.left, answer.right)] += 1

    def _undo(self, entries: list[Entry]) -> None:
        for _, _, undo in entries:
            self.run.undo(bisect_left(self._answer_entries, undo["answer"]))
            if "annotator" in undo:
                self.answered[undo["annotator"]][pair_of(undo["left"], undo["right"])] -= 1

    def _skip(self, entries: list[Entry]) -> None:
        for _, _, skip in entries:
            self.skipped[skip["annotator"]].add(pair_of(skip["left"], skip["right"]))


def _answer(body: dict[str, Any]) -> Answer:
    value, cost = float(body["value"]), from_units(int(body["cost"]))
    return Answer(body["left"], body["right"], value, body.get("annotator"), body["oracle"], cost)


def _without_limits(settings: Settings) -> dict[str, Any]:
    """The store alone keeps to the budget and the caps, since only it sees every lease."""
    given = settings.to_json()
    oracles = {name: {**oracle, "cap": None} for name, oracle in given["oracles"].items()}
    return {**given, "budget": None, "oracles": oracles}
