"""A stop stays until it is contradicted. The estimate wavers from round to round, and must not reopen it."""

from typing import NamedTuple

import numpy as np

from samewise.engine.bayes.accuracy.risks import Scale
from samewise.engine.core.arrays import Ints, renumbered
from samewise.engine.core.evidence import Evidence


class StandingStop(NamedTuple):
    """A stop, and what it rested on."""

    reason: str
    labels: Ints
    told: int
    in_force: int

    @classmethod
    def now(cls, reason: str, labels: Ints, evidence: Evidence) -> "StandingStop":
        """Stop with these clusters, on the answers so far."""
        in_force = evidence.answers.in_force
        return cls(reason, labels, len(in_force), int(in_force.sum()))

    def is_contradicted(self, labels: Ints, evidence: Evidence, allowed: float) -> bool:
        """Tell whether answers were withdrawn, most new ones disagree, or they have moved the clusters."""
        answers, pairs = evidence.answers, evidence.pairs
        if answers.in_force[: self.told].sum() < self.in_force:
            return True
        rows, says = answers.row[self.told :], np.sign(answers.value * answers.in_force)[self.told :]
        shown = np.where(self.labels[pairs.left[rows]] == self.labels[pairs.right[rows]], 1, -1)
        if says @ shown < 0:
            return True
        then, now, both = map(Scale, (self.labels, labels, renumbered(self.labels * len(labels) + labels)))
        return bool(1 - then.ari(then.shown - both.shown, now.shown - both.shown) > allowed)
