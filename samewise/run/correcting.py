"""`ActiveClustering.corrections`: the owner's last word on the clusters."""

import numpy as np

from samewise.errors import InputError
from samewise.run import corrections
from samewise.run.corrections import Correction
from samewise.run.state import RunState


class Corrector:
    """Corrections hold under every strategy, whatever is answered later, until they are undone.

    Each method returns the correction's number, or raises a `ContradictionError` that says why not.
    """

    def __init__(self, state: RunState) -> None:
        self._state = state
        self._in_force: dict[int, Correction] = {}
        self._count = 0

    @property
    def in_force(self) -> dict[int, Correction]:
        """The corrections that were not undone, by number."""
        return dict(self._in_force)

    def merge(self, item: str, other: str) -> int:
        """Make the clusters of these two items one."""
        return self.add(corrections.merge(self._cluster_of(item, "item"), self._cluster_of(other, "other")))

    def move(self, item: str, to: str) -> int:
        """Move an item to the cluster of the item `to`."""
        return self.add(
            corrections.move(item, self._cluster_of(item, "item"), [to, *self._cluster_of(to, "to")])
        )

    def take_out(self, item: str) -> int:
        """Part an item from the others that are now in its cluster."""
        return self.add(corrections.take_out(item, self._cluster_of(item, "item")))

    def add(self, correction: Correction) -> int:
        """Apply a correction that was made earlier, such as one from a log."""
        correction = corrections.well_formed(correction)
        for item in (*correction.items, *correction.joins, *correction.leaves):
            self._state.item_index.index(item, "correction")
        corrections.check_correction(correction, self._in_force, self._state.sources)
        self._in_force[self._count] = correction
        self._count += 1
        self._state.correct(list(self._in_force.values()))
        return self._count - 1

    def undo(self, number: int) -> None:
        """Withdraw a correction."""
        if number not in range(self._count):
            raise InputError(f"no correction has the number {number!r}", "number")
        corrections.check_undo(number, self._in_force)
        self._in_force.pop(number, None)
        self._state.correct(list(self._in_force.values()))

    def _cluster_of(self, item: str, field: str) -> list[str]:
        index, labels = self._state.item_index.index(item, field), self._state.fitted().labels
        return [self._state.item_index.ids[member] for member in np.flatnonzero(labels == labels[index])]
