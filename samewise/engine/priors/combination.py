"""Two priors for the same items, as one."""

import numpy as np
from scipy.special import expit, logit

from samewise.engine.core.arrays import Floats, Ints, among
from samewise.engine.core.pairs import pairs_of
from samewise.engine.priors.pair_prior import PairPrior, Prior
from samewise.engine.priors.training import Components, Examples

# Neither prior is taken to be surer than this of a pair, or one surprise would decide between them.
_SUREST = 0.998
# The power of the second likelihood ratio: 0 if it adds nothing, 1 if it holds in full. It is half-normal.
_POWERS, _POWER_SPREAD = np.linspace(0, 1, 21), 0.3


class Combination:
    """The prior that predicts the answers better leads, and the other's likelihood ratio multiplies its odds.

    Both may rest on the same text, so the other counts only for what the leader does not foretell of it.
    """

    def __init__(self, first: Prior, second: Prior) -> None:
        self._priors = first, second

    def fit(self, left: Ints, right: Ints, weight: Floats, labels: Ints) -> PairPrior | None:
        """Refit both. The first leads until answers tell them apart."""
        first, second = (prior.fit(left, right, weight, labels) for prior in self._priors)
        if first is None or second is None or not weight.any():
            return first or second
        examples = Components(left, right, weight, labels).examples(
            np.append(first.left, second.left), np.append(first.right, second.right)
        )
        one, other = (_log_odds(each, examples.left, examples.right) for each in (first, second))
        if examples.log_likelihood(expit(one)) < examples.log_likelihood(expit(other)):
            first, second, one, other = second, first, other, one
        shift = _shift(examples, one, other, _log_odds(second, first.left, first.right), first)
        return first._replace(chance=expit(logit(first.chance) + shift))


def _shift(examples: Examples, own: Floats, other: Floats, on_candidates: Floats, leader: PairPrior) -> Floats:
    """Give the log-odds to add to the `leader`, from its `own` and the `other` prior's on the examples."""
    root = np.sqrt(examples.share)
    slope, level = np.linalg.lstsq(np.column_stack([own * root, root]), other * root, rcond=None)[0]
    unforetold = other - slope * own - level
    fits = examples.log_likelihood(expit(own + _POWERS[:, None] * unforetold))
    power = _POWERS[np.argmax(fits - (_POWERS / _POWER_SPREAD) ** 2 / 2)]
    shift: Floats = power * (on_candidates - slope * _bounded(leader, leader.chance) - level)
    return shift


def _log_odds(prior: PairPrior, left: Ints, right: Ints) -> Floats:
    """Give what the prior says of any pairs, candidates or not."""
    candidates, pairs = pairs_of(prior.left, prior.right), pairs_of(left, right)
    order = np.argsort(candidates)
    chance = np.append(prior.chance[order], 0)[np.searchsorted(candidates[order], pairs)]
    return _bounded(prior, chance * among(pairs, candidates[order]))


def _bounded(prior: PairPrior, chance: Floats) -> Floats:
    log_odds: Floats = logit(np.clip(chance + (1 - chance) * prior.background, 1 - _SUREST, _SUREST))
    return log_odds
