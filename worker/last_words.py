"""Second answers that hold whatever the engine finds.

They are corrections that the log does not list, so undoing or discarding the answer ends its correction too.
Where they cannot all hold, the log's own corrections come first, and then the newest last word.
"""

from contextlib import suppress

from samewise import ActiveClustering, Answer
from samewise.errors import ContradictionError
from samewise.run.corrections import of_pair


class LastWords:
    def __init__(self, run: ActiveClustering) -> None:
        self._run = run
        self._given: dict[int, Answer] = {}
        self._discarded: set[str] = set()
        self._imposed: list[int] | None = None
        """The numbers of their corrections, or None while those are lifted."""

    def add(self, entry: int, answer: Answer) -> None:
        if answer.value:
            self._given[entry] = answer
            try:
                self._impose(answer)
            except ContradictionError:
                self.lift()

    def undo(self, entry: int) -> None:
        if self._given.pop(entry, None):
            self.lift()

    def set_discarded(self, annotator: str, discarded: bool) -> None:
        (self._discarded.add if discarded else self._discarded.discard)(annotator)
        self.lift()

    def lift(self) -> None:
        """Make way for a change, until `impose`."""
        for number in self._imposed or ():
            self._run.corrections.undo(number)
        self._imposed = None

    def impose(self) -> None:
        if self._imposed is None:
            self._imposed = []
            for answer in reversed(self._given.values()):
                with suppress(ContradictionError):
                    self._impose(answer)

    def _impose(self, answer: Answer) -> None:
        if self._imposed is not None and answer.annotator not in self._discarded:
            self._imposed.append(self._run.corrections.add(of_pair(answer.left, answer.right, answer.value)))
