"""Which answers count: none of a dismissed oracle, and none that were struck from the record."""

import numpy as np

from samewise.engine.bayes.accuracy.risks import Scale
from samewise.engine.bayes.oracles.ranking import Ranking
from samewise.engine.bayes.oracles.tiers import Tier
from samewise.engine.core.arrays import Bools, Floats, Ints
from samewise.engine.core.evidence import Evidence

# The cheapest oracles are taken to be away once they have given none of this many answers, with this much
# of the ARI still theirs to settle.
_SILENCE, _UNFINISHED = 100, 0.03
_SECOND_WORD = 0.5


class Exclusions:
    """Families pay only while the cheapest oracles find their members.

    Once those are down or at their cap, what they said within each family is struck, so that the others
    compare items with the true clusters at once. When they return, it counts again.
    """

    def __init__(self, evidence: Evidence) -> None:
        self._evidence = evidence
        self._struck: Ints = np.empty((0, 2), np.int64)
        self._missed_from: int | None = None
        """The first of the answers that came without them while there was work for them."""

    def counted(self, ranking: Ranking) -> Bools:
        """Tell by answered pair and oracle whether the answers count."""
        counted = np.tile(ranking.heard, (len(self._evidence.pairs.pair), 1))
        counted[tuple(self._struck.T)] = False
        return counted

    def weighed(self, weights: Floats, ranking: Ranking) -> Floats:
        """Take weights by pair and oracle. Repeating itself does not let an oracle outvote a dearer one."""
        weights = weights * self.counted(ranking)
        dearer = weights @ (ranking.price[:, None] > ranking.price)
        insists = (self._evidence.pairs.by_oracle > 1) & (weights * dearer < 0)
        bound = _SECOND_WORD * np.abs(dearer)
        return np.where(insists, np.clip(weights, -bound, bound), weights)

    def strike_if_away(self, tier: Tier, ranking: Ranking) -> None:
        """Look at the result of a fit. Any change takes effect from the next."""
        if not ranking.dearer.any():
            return
        answers, pairs, risks = self._evidence.answers, self._evidence.pairs, tier.outcome.risks
        if self._missed_from is not None and ranking.cheapest[answers.oracle[self._missed_from :]].any():
            self._struck, self._missed_from = self._struck[:0], None
        if 1 - Scale(tier.outcome.labels).ari(*risks.expected()) <= _UNFINISHED:
            return
        if self._missed_from is None:
            self._missed_from = len(answers.oracle)
        elif len(answers.oracle) >= self._missed_from + _SILENCE:
            within = tier.within_family(pairs.left, pairs.right)
            newly = np.argwhere(np.outer(within, ranking.cheapest) & self.counted(ranking))
            self._struck = np.concatenate([self._struck, newly])
