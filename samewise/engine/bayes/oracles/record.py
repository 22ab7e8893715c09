"""Which answers count: none of a dismissed oracle, and none that were struck from the record."""

import numpy as np

from samewise.engine.bayes.oracles.layers import Layer
from samewise.engine.bayes.oracles.panel import Panel
from samewise.engine.core.arrays import Bools, Floats, Ints
from samewise.engine.core.evidence import Evidence

# The cheapest oracles are taken to be away once they have given none of this many answers, with this much
# of the ARI still theirs to settle.
_SILENCE, _UNFINISHED = 100, 0.03
_SECOND_WORD = 0.5


class Record:
    """Families pay only while the cheapest oracles find their members.

    Once those are down or at their cap, what they said within each family is struck, so that the others
    compare items with the true clusters at once. When they return, it counts again.
    """

    def __init__(self, evidence: Evidence) -> None:
        self._evidence = evidence
        self._struck: Ints = np.empty((0, 2), np.int64)
        self._missed_from: int | None = None
        """The first of the answers that came without them while there was work for them."""

    def counted(self, panel: Panel) -> Bools:
        """Tell by answered pair and oracle whether the answers count."""
        counted = np.tile(panel.heard, (len(self._evidence.pairs.pair), 1))
        counted[tuple(self._struck.T)] = False
        return counted

    def weighed(self, weights: Floats, panel: Panel) -> Floats:
        """Take weights by pair and oracle. Repeating itself does not let an oracle outvote a dearer one."""
        if len(panel.heard) == 1:
            return weights
        weights = weights * self.counted(panel)
        dearer = weights @ (panel.price[:, None] > panel.price)
        insists = (self._evidence.pairs.by_oracle > 1) & (weights * dearer < 0)
        bound = _SECOND_WORD * np.abs(dearer)
        return np.where(insists, np.clip(weights, -bound, bound), weights)

    def strike_if_away(self, layer: Layer, panel: Panel) -> None:
        """Look at the result of a fit. Any change takes effect from the next."""
        if not panel.dearer.any():
            return
        answers, pairs, risks = self._evidence.answers, self._evidence.pairs, layer.outcome.risks
        if self._missed_from is not None and panel.cheapest[answers.oracle[self._missed_from :]].any():
            self._struck, self._missed_from = self._struck[:0], None
        if risks.chance @ risks.cost <= _UNFINISHED:
            return
        if self._missed_from is None:
            self._missed_from = len(answers.oracle)
        elif len(answers.oracle) >= self._missed_from + _SILENCE:
            within = layer.within_family(pairs.left, pairs.right)
            newly = np.argwhere(np.outer(within, panel.cheapest) & self.counted(panel))
            self._struck = np.concatenate([self._struck, newly])
