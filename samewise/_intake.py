"""Answers on their way from a caller into the evidence."""

from collections.abc import Iterable

import numpy as np

from samewise._catalog import Catalog
from samewise._checks import check_count, check_value
from samewise._errors import InputError
from samewise._ledger import Ledger, checked_units
from samewise._records import Answer
from samewise.engine.evidence import NOBODY, Evidence

# pair, value, annotator, oracle, truth, cost
_Entry = tuple[int, float, int, int, int, int]


class Intake:
    """Checks and pays for each answer at once, and folds them into the evidence in bulk."""

    def __init__(self, catalog: Catalog, ledger: Ledger, evidence: Evidence) -> None:
        self.annotators: dict[str, int] = {}
        self._catalog, self._ledger, self._evidence = catalog, ledger, evidence
        self._waiting: list[_Entry] = []
        self._costs: list[int] = []
        self._undone: set[int] = set()

    def check(
        self, left: str, right: str, value: object, annotator: str | None, oracle: str | None, cost: object
    ) -> _Entry:
        """Translate an answer for `accept`, or raise an `InputError`."""
        pair, ledger = self._catalog.pair(left, right), self._ledger
        source = (
            ledger.oracle_asked(pair) if oracle is None else ledger.oracle(oracle, priced=cost is not None)
        )
        units = ledger.prices[source] if cost is None else checked_units(cost)
        who = NOBODY if annotator is None else self.annotator(annotator)
        return pair, check_value(value), who, source, 0, units

    def accept(self, entry: _Entry) -> int:
        """Record a checked answer, and return its number."""
        pair, _, _, oracle, _, cost = entry
        self._ledger.charge(pair, oracle, cost)
        self._waiting.append(entry)
        self._costs.append(cost)
        return len(self._costs) - 1

    def accept_all(self, answers: Iterable[Answer]) -> range:
        """Record all the answers, or none of them if one is at fault. Return their numbers."""
        entries: list[_Entry] = []
        for answer in answers:
            try:
                entries.append(self.check(*(answer if type(answer) is Answer else Answer(*answer))))
            except InputError as error:
                raise type(error)(error.reason, f"answers[{len(entries)}].{error.field}") from None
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
            self._ledger.spent[self._evidence.answers.oracle[number]] -= self._costs[number]
            self._evidence.set_in_force(np.array([number]), False)

    def fold(self) -> None:
        """Move the waiting answers into the evidence."""
        if self._waiting:
            self._evidence.add(*map(np.array, list(zip(*self._waiting, strict=True))[:-1]))
            self._waiting.clear()
