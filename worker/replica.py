"""A project in a worker's memory: the engine, fed from the log."""

from array import array
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable
from contextlib import suppress
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import NDArray

from samewise import ActiveClustering, Answer
from samewise.errors import ContradictionError
from samewise.run.fields import prior_fields
from samewise.run.money import from_units
from samewise.run.settings import Settings
from samewise.store.items import Item
from samewise.store.log import Entry, correction_of
from worker.last_words import LastWords

Pair = tuple[str, str]

_ITEMS_THAT_SHOW_FIELDS = 100


def pair_of(left: str, right: str) -> Pair:
    return (left, right) if left < right else (right, left)


class Preparation:
    """How far a long load has come. The engine's thread writes it, and the heartbeat publishes it."""

    def __init__(self) -> None:
        self.notice: dict[str, object] | None = None

    def report(self, stage: str, share: float | None) -> None:
        self.notice = {"preparation": {"stage": stage, "share": share}}


class Replica:
    def __init__(
        self,
        items: Iterable[Item],
        vectors: NDArray[np.float32] | None,
        settings: Settings,
        preparation: Preparation,
    ) -> None:
        self.run = ActiveClustering(
            items, vectors=vectors, progress=preparation.report, **_without_limits(settings)
        )
        self.settings = settings
        self.preparation = preparation
        self.dimensions = 0 if vectors is None else vectors.shape[1]
        index = self.run._state.item_index
        self.ids, self.positions = index.ids, index.positions
        self.answered: defaultdict[str, Counter[Pair]] = defaultdict(Counter)
        self.skipped: defaultdict[str, set[Pair]] = defaultdict(set)
        self.entries = 0
        self.last_entry: Entry | None = None
        # The log entry of each answer, in the order in which the engine numbered them.
        self._answer_entries = array("q")
        self._correction_numbers: dict[int, int] = {}
        self._last_words = LastWords(self.run)
        self._first_items = index.items[:_ITEMS_THAT_SHOW_FIELDS]

    @property
    def learnt_from(self) -> int | None:
        """Count the answers so far, if a model of the items' fields learns from them."""
        learns = self.settings.strategy == "bayes" and prior_fields(self.settings, self._first_items)
        return len(self._answer_entries) if learns else None

    def add_items(self, items: list[Item], vectors: NDArray[np.float32] | None) -> None:
        self.run.add_items(items, vectors=vectors)

    def configure(self, settings: Settings) -> None:
        self.run.configure(**_without_limits(settings))
        self.settings = settings

    def fold(self, entries: list[Entry]) -> None:
        """Take in the next entries of the log."""
        for are_answers, alike in groupby(entries, key=lambda entry: entry.kind == "answer"):
            if are_answers:
                self._tell(list(alike))
            else:
                for entry in alike:
                    self._apply(entry)
        self._last_words.impose()
        self.entries += len(entries)
        self.last_entry = entries[-1] if entries else self.last_entry

    def _tell(self, entries: list[Entry]) -> None:
        answers = [_answer(entry.body) for entry in entries]
        self.run.tell_many(answers)
        self._answer_entries.extend(entry.id for entry in entries)
        for entry, answer in zip(entries, answers, strict=True):
            if answer.annotator is not None:
                pair = pair_of(answer.left, answer.right)
                self.answered[answer.annotator][pair] += 1
                if entry.is_last_word:
                    self._last_words.add(entry.id, answer)
                    # "Cannot tell" decides nothing, and yet the pair is not to come a third time.
                    self.skipped[answer.annotator].add(pair)

    def _apply(self, entry: Entry) -> None:
        body = entry.body
        match entry.kind:
            case "undo":
                self.run.undo(bisect_left(self._answer_entries, body["answer"]))
                self._last_words.undo(body["answer"])
                if "annotator" in body:
                    self.answered[body["annotator"]][pair_of(body["left"], body["right"])] -= 1
            case "skip":
                self.skipped[body["annotator"]].add(pair_of(body["left"], body["right"]))
            case "discard":
                self.run.discard(body["annotator"])
                self._last_words.set_discarded(body["annotator"], True)
            case "restore":
                self.run.restore(body["annotator"])
                self._last_words.set_discarded(body["annotator"], False)
            case "correction" | "retraction":
                self._last_words.lift()
                # The store checked it, but a later setting can rule it out: a source without duplicates.
                with suppress(ContradictionError):
                    self._correct(entry)

    def _correct(self, entry: Entry) -> None:
        if entry.kind == "correction":
            self._correction_numbers[entry.id] = self.run.corrections.add(correction_of(entry.body))
        elif entry.body["correction"] in self._correction_numbers:
            self.run.corrections.undo(self._correction_numbers[entry.body["correction"]])


def _answer(body: dict[str, Any]) -> Answer:
    value, cost = float(body["value"]), from_units(int(body["cost"]))
    return Answer(body["left"], body["right"], value, body.get("annotator"), body["oracle"], cost)


def _without_limits(settings: Settings) -> dict[str, Any]:
    """The store alone keeps to the budget and the caps, since only it sees every lease."""
    given = settings.to_json()
    oracles = {name: {**oracle, "cap": None} for name, oracle in given["oracles"].items()}
    return {**given, "budget": None, "oracles": oracles}
