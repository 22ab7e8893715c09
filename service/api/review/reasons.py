"""Telling an annotator, in plain words, why the clusters go against an answer of theirs."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from samewise.errors import ContradictionError
from samewise.run.corrections import check_correction, of_pair
from samewise.store.answer_index import Rows
from service.api.review import browsing


@dataclass(frozen=True)
class Dispute:
    """A pair, by positions, on which the clusters and an annotator differ."""

    left: int
    right: int
    annotator: int
    rows: Rows
    """All the answers that count."""
    last_words: Rows
    labels: NDArray[np.int64]

    @property
    def together(self) -> bool:
        return bool(self.labels[self.left] == self.labels[self.right])

    @cached_property
    def on_pair(self) -> Rows:
        return self.rows[browsing.between(self.rows, np.arange(len(self.labels)), self.left, self.right)]


def reason(dispute: Dispute, *, has_looks: bool) -> str:
    """`has_looks` says that the items have fields or vectors that the engine goes by."""
    together = dispute.together
    if _goes_against_last_words(dispute):
        return "that contradicts answers that you confirmed earlier, and one of those would have to give way"
    direct = dispute.on_pair[dispute.on_pair["value"] > 0 if together else dispute.on_pair["value"] < 0]
    if len(direct):
        who = "you have also" if _are_theirs(dispute, direct) else "someone else has"
        return f"{who} called them {'the same' if together else 'different'}"
    if len(around := _indirect(dispute)):
        whose = "your other answers" if _are_theirs(dispute, around) else "other answers"
        if together:
            return f"{whose} link the two, through items that were called the same"
        return f"{whose} put the two in groups that were called different"
    if has_looks:
        return "the two look very alike" if together else "the two look too unlike"
    return (
        f"all the answers taken together put the two {'in one group' if together else 'in different groups'}"
    )


def _are_theirs(dispute: Dispute, rows: Rows) -> bool:
    return bool((rows["annotator"] == dispute.annotator).all())


def _indirect(dispute: Dispute) -> Rows:
    """A chain of "same" answers that links the two, or the "different" ones between their clusters."""
    rows, labels = dispute.rows, dispute.labels
    around = rows[browsing.between(rows, labels, labels[dispute.left], labels[dispute.right])]
    if dispute.together:
        return browsing.chain(around, dispute.left, dispute.right)
    return around[around["value"] < 0]


def _goes_against_last_words(dispute: Dispute) -> bool:
    words = dispute.last_words
    holding = words[(words["value"] != 0) & ~browsing.overruled(words, dispute.labels)]
    earlier = {int(row["id"]): of_pair(str(row["left"]), str(row["right"]), row["value"]) for row in holding}
    try:
        check_correction(
            of_pair(str(dispute.left), str(dispute.right), -1 if dispute.together else 1), earlier
        )
    except ContradictionError:
        return True
    return False
