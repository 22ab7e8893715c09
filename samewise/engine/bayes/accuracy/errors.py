"""The distribution of the number of wrong pairs, and the scores that follow from it."""

import numpy as np
from scipy.special import gammaincc, gammaincinv

from samewise.engine.bayes.accuracy.risks import Risks, Scale
from samewise.engine.bayes.odds import TINY
from samewise.engine.core.method import Scores

# What no shift describes: the log of the count is off by about this much more. The second part grows with
# the loss, since the sizes of clusters that have not yet formed are a guess.
_MISFIT, _MISFIT_A_LOSS = 0.25, 0.6
# No affordable sample sees this much of the ARI, so the range always allows for it.
_RESOLUTION = 0.004
_RANGE = np.array([0.95, 0.05])


class Errors:
    """A gamma distribution with the mean and the variance of independent risks."""

    def __init__(self, risks: Risks, scale: Scale) -> None:
        self.risks, self._scale = risks, scale
        self.false, self.missed = risks.expected()
        self.unit = float(scale.unit(self.false, self.missed))
        self.count = self.false + self.missed + TINY
        spread = risks.chance * np.maximum(1 - risks.chance, 0) * risks.pairs
        # A misplaced group is missing in one cluster and wrong in another, so risks come in twos.
        self._variance = 2 * float(spread @ risks.pairs) + TINY**2
        self._elasticity = float(spread.sum()) / self.count

    @property
    def loss(self) -> float:
        """What the wrong pairs are expected to take off the ARI."""
        return self.count / self.unit

    def chance_beyond(self, loss: float, factor: float) -> float:
        """Give the chance of losing more than `loss`, were every risk `factor` times as likely."""
        chance, pairs, limit = np.minimum(factor * self.risks.chance, 1), self.risks.pairs, loss * self.unit
        # No gamma has the tail of a risk that is enough by itself.
        enough = pairs > limit
        expected = chance * pairs * ~enough
        mean = float(expected.sum()) + TINY
        rate = mean / (2 * float(expected @ (pairs * (1 - chance))) + TINY**2)
        return float(chance @ enough + gammaincc(mean * rate, limit * rate))

    def scores(self, deviation: float, factor: float = 1.0) -> Scores:
        """Score `factor` times these errors, if the risks' log-odds may all be off by about `deviation`."""
        scale, count = self._scale, self.count
        false, missed = min(factor * self.false, scale.shown), factor * self.missed
        misfit = _MISFIT + _MISFIT_A_LOSS * min(self.loss, 0.5)
        relative = self._variance / count**2 + np.expm1((deviation * self._elasticity) ** 2 + misfit**2)
        factors = gammaincinv(1 / relative, _RANGE) * relative
        low, high = scale.ari(np.minimum(false * factors, scale.shown), missed * factors)
        estimate, right = float(scale.ari(false, missed)), scale.shown - false
        return Scores(
            estimate,
            low=max(min(float(low), estimate) - _RESOLUTION, 0.0),
            high=min(max(float(high), estimate) + _RESOLUTION, 1.0),
            precision=right / scale.shown if scale.shown else 1.0,
            recall=1 - missed / max(right + missed, 1),
        )
