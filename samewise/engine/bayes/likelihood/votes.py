"""The answers in force, arranged for learning: who gave them, how firmly, and how often."""

import numpy as np

from samewise.engine.bayes.likelihood.screens import NO_SCREEN, screens_of
from samewise.engine.bayes.odds import sums
from samewise.engine.core.arrays import Bools, Floats, Ints, first_of_each
from samewise.engine.core.evidence import NOBODY, Evidence

# An answer's size falls in one of four levels, and each level earns its own error rates.
_FIRMNESS_BOUNDS = (0.4, 0.8, 0.999)
FIRMNESS_LEVELS = len(_FIRMNESS_BOUNDS) + 1
_RECENT_ANSWERS = 200
# In nats, what a gold pair weighs: more than any answers, and less than a correction.
_GOLD = 30.0


class Votes:
    """The answers that take a side. A source is one annotator, or the anonymous pool, of one oracle."""

    def __init__(self, evidence: Evidence) -> None:
        answers, self.pairs = evidence.answers, evidence.pairs
        self.row_count, self.oracle_count = evidence.pairs.by_oracle.shape
        names = (answers.annotator + 1) * self.oracle_count + answers.oracle
        # Numbering sources as they first appear keeps the numbers from round to round.
        in_order = names[first_of_each(names)]
        by_name = np.argsort(in_order)
        source = by_name[np.searchsorted(in_order[by_name], names)]
        self.source_annotator = in_order // self.oracle_count - 1
        self.source_oracle = in_order % self.oracle_count

        kept = np.flatnonzero(answers.in_force)
        self.count = len(kept)
        row, value, source = answers.row[kept], answers.value[kept], source[kept]
        share = np.ones(len(kept))
        named = np.flatnonzero(answers.annotator[kept] != NOBODY)
        _, voter, repeats = np.unique(
            row[named] * len(in_order) + source[named], return_inverse=True, return_counts=True
        )
        share[named] = 1 / repeats[voter]
        cell = row * self.oracle_count + answers.oracle[kept]
        self.asked = self._by_cell(cell, share)
        """How many voters have spoken, by pair and oracle, "cannot tell" included."""
        recent = np.bincount(source[-_RECENT_ANSWERS:], minlength=len(in_order))
        activity = (
            recent
            / np.maximum(sums(self.source_oracle, recent.astype(float), self.oracle_count), 1)[
                self.source_oracle
            ]
        )
        self.heard_before = self._by_cell(cell[named], (share * activity[source])[named])
        """The chance, by pair and oracle, that the next annotator has already answered it."""
        self.gold = _GOLD * np.sign(sums(row, answers.truth[kept].astype(float), self.row_count))

        sided = value != 0
        self.number = kept[sided]
        """Each vote's place among all the answers."""
        self.row, self.cell, self.says_same = row[sided], cell[sided], value[sided] > 0
        self.source, self.share = source[sided], share[sided]
        """One annotator's answers on a pair count as one voter."""
        descending, screen = answers.descending[kept], np.full(len(kept), NO_SCREEN)
        if descending.any():
            left = np.where(descending, self.pairs.right[row], self.pairs.left[row])
            screen = screens_of(source, left, descending)
        self.descending, self.screen = descending[sided], screen[sided]
        firmness = np.searchsorted(_FIRMNESS_BOUNDS, np.abs(value[sided]), side="right")
        self.firm = firmness >= FIRMNESS_LEVELS - 2
        self.kind = (self.source * FIRMNESS_LEVELS + firmness) * 2 + self.says_same
        self.voters = self._by_cell(self.cell, self.share)
        self.voters_for_same = self._by_cell(self.cell, self.share * self.says_same)

    def confirmed(self, counted: Bools) -> Bools:
        """Tell for each pair whether "same" leads by more than one voter. `counted` is by pair and oracle."""
        lead = 2 * self.voters_for_same - self.voters
        confirmed: Bools = (lead * counted).sum(axis=1) + self.gold > 1.5
        return confirmed

    def oracle_weights(self, weights: Floats) -> Floats:
        """Add up the votes' weights by pair and oracle. On a gold pair, only the known truth counts."""
        by_oracle: Floats = self._by_cell(self.cell, weights * self.share) * (self.gold == 0)[:, None]
        return by_oracle

    def _by_cell(self, cell: Ints, values: Floats) -> Floats:
        return sums(cell, values, self.row_count * self.oracle_count).reshape(
            self.row_count, self.oracle_count
        )
