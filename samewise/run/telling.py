"""Answers on their way from a caller into the evidence."""

import reprlib
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from samewise.engine.core.arrays import Ints
from samewise.engine.core.evidence import NOBODY, Evidence
from samewise.errors import InputError
from samewise.run.checks import check_cost, check_count, check_value
from samewise.run.items import ItemIndex
from samewise.run.money import to_units
from samewise.run.spending import Spending
from samewise.run.values import Answer

# pair, value, annotator, oracle, cost, and whether the left item is the later one
_Entry = tuple[int, float, int, int, int, bool]


class AnswerRecorder:
    """Checks and pays for each answer at once, and folds them into the evidence in bulk."""

    def __init__(self, item_index: ItemIndex, spending: Spending, evidence: Evidence) -> None:
        self.annotators: dict[str, int] = {}
        self._item_index, self._spending, self._evidence = item_index, spending, evidence
        self._waiting: list[float] = []  # Entries end to end: kept tuples would busy the garbage collector.
        self._costs: list[int] = []
        self._undone: set[int] = set()
        self._discarded: set[int] = set()

    def check(
        self, left: str, right: str, value: object, annotator: str | None, oracle: str | None, cost: object
    ) -> _Entry:
        """Translate an answer for `accept`, or raise an `InputError`."""
        pair, spending = self._item_index.pair(left, right), self._spending
        source = (
            spending.oracle_asked(pair)
            if oracle is None
            else spending.oracle(oracle, priced=cost is not None)
        )
        units = spending.cost(pair, source) if cost is None else to_units(check_cost(cost))
        who = NOBODY if annotator is None else self.annotator(annotator)
        return pair, check_value(value), who, source, units, self._item_index.is_later(left, right)

    def accept(self, entry: _Entry) -> int:
        """Record a checked answer, and return its number."""
        pair, _, _, oracle, cost, _ = entry
        self._spending.charge(pair, oracle, cost)
        self._waiting += entry
        self._costs.append(cost)
        return len(self._costs) - 1

    def accept_all(self, answers: Iterable[object]) -> range:
        """Record all the answers, or none of them if one is at fault. Return their numbers."""
        entries: list[_Entry] = []
        for answer in answers:
            try:
                entries.append(self.check(*(answer if type(answer) is Answer else _as_answer(answer))))
            except InputError as error:
                field = ".".join(filter(None, [f"answers[{len(entries)}]", error.field]))
                raise type(error)(error.reason, field) from None
        first = len(self._costs)
        for entry in entries:
            self.accept(entry)
        return range(first, len(self._costs))

    def annotator(self, name: str) -> int:
        """Find an annotator's index, giving a new one the next."""
        if not isinstance(name, str):
            raise InputError(f"must be a string, not {name!r}", "annotator")
        return self.annotators.setdefault(name, len(self.annotators))

    def undo(self, number: int) -> None:
        """Take an answer out of force and refund it, once."""
        if check_count(number, "number") >= len(self._costs):
            raise InputError(f"no answer has the number {number}", "number")
        if number not in self._undone:
            self.fold()
            self._undone.add(number)
            self._spending.spent[self._evidence.answers.oracle[number]] -= self._costs[number]
            self._evidence.set_in_force(np.array([number]), False)

    def set_discarded(self, name: str, discarded: bool) -> None:
        """Take all of an annotator's answers out of force, or bring back those that were not undone."""
        annotator = self.annotator(name)
        self.fold()
        (self._discarded.add if discarded else self._discarded.discard)(annotator)
        theirs = np.flatnonzero(self._evidence.answers.annotator == annotator)
        self._evidence.set_in_force(theirs[~np.isin(theirs, list(self._undone))], not discarded)

    def recall(self, numbers: Ints) -> list[Answer]:
        """Return folded answers as they were given, without their cost."""
        told, names = self._evidence.answers, {index: name for name, index in self.annotators.items()}
        pairs = zip(*self._item_index.names(self._evidence.pairs.pair[told.row[numbers]]), strict=True)
        answers = []
        for number, pair in zip(numbers.tolist(), pairs, strict=True):
            left, right = pair[::-1] if told.descending[number] else pair
            annotator, oracle = (
                names.get(int(told.annotator[number])),
                self._spending.names[told.oracle[number]],
            )
            answers.append(Answer(left, right, float(told.value[number]), annotator, oracle))
        return answers

    def fold(self) -> None:
        """Move the waiting answers into the evidence."""
        if not self._waiting:
            return
        pairs, values, annotators, oracles = (np.array(self._waiting[column::6]) for column in range(4))
        self._evidence.add(pairs, values, annotators, oracles, np.array(self._waiting[5::6]))
        if self._discarded:
            first = len(self._costs) - len(pairs)
            self._evidence.set_in_force(
                first + np.flatnonzero(np.isin(annotators, list(self._discarded))), False
            )
        self._waiting.clear()


def _as_answer(given: Any) -> Answer:
    try:
        return Answer(**given) if isinstance(given, Mapping) else Answer(*given)
    except TypeError:
        wanted = "left, right and value, and at most annotator, oracle and cost besides"
        raise InputError(f"must hold {wanted}, not {reprlib.repr(given)}") from None
