"""How many answers it takes to place the doubtful groups, where only answers can place them."""

import numpy as np

from samewise.engine.bayes.accuracy.risks import Risks
from samewise.engine.bayes.belief.beliefs import Beliefs
from samewise.engine.bayes.likelihood.information import at_even_odds
from samewise.engine.bayes.likelihood.noise import Channel
from samewise.engine.bayes.odds import TINY, log_odds_of, sums
from samewise.engine.core.arrays import Floats

_LEAST_PROGRESS = 0.01


def search_cost(beliefs: Beliefs, risks: Risks, channel: Channel, allowed: float, unit: float) -> float:
    """Add up the work on as many groups as must be settled, best value first. `unit` is pairs in one ARI."""
    oracle = at_even_odds(channel).argmax()
    same, different = channel.if_same[oracle], channel.if_different[oracle]
    loss = sums(risks.group, risks.chance * risks.pairs / unit, len(beliefs.settled))
    work = np.maximum(_finding(beliefs, same, different, allowed), 1)
    count = beliefs.groups.cluster_count
    work[:count] += _ruling_out(beliefs, loss[:count] / allowed, _divergence(different, same))
    order = np.argsort(-loss / work)
    left_before = loss.sum() - np.cumsum(loss[order]) + loss[order]
    return float(work[order][left_before > allowed / 2].sum())


def _finding(beliefs: Beliefs, same: Floats, different: Floats, allowed: float) -> Floats:
    """Count each group's answers for a search among its likely places, and for confirming the find."""
    squares = sums(beliefs.placements.group, beliefs.chance**2 * ~beliefs.staying, len(beliefs.settled))
    squares += beliefs.settled**2 + beliefs.unmet**2 * beliefs.over_unmet(beliefs.mass**2)
    agreement = np.clip(squares, 1e-9, 1)
    telling = max(float(np.abs(same - different).sum() / 2), _LEAST_PROGRESS)
    gap = np.maximum(np.log(2 / allowed) - np.maximum(log_odds_of(agreement), 0), 0)
    answers: Floats = (1 / agreement - 1) / 2 / telling**2 + gap / _divergence(same, different)
    return answers


def _ruling_out(beliefs: Beliefs, loss: Floats, refuting: float) -> Floats:
    """Count the answers that show a cluster to be real: each place it could have must say no.

    `loss` is each cluster's, as a multiple of what the target allows for all of them.
    """
    count, placements = len(loss), beliefs.placements
    elsewhere = sums(placements.group, beliefs.chance, len(beliefs.settled))
    elsewhere += beliefs.unmet * beliefs.over_unmet(beliefs.mass)
    squares = sums(placements.group, beliefs.chance**2, len(beliefs.settled))
    squares += beliefs.unmet**2 * beliefs.over_unmet(beliefs.mass**2)
    places = np.minimum((elsewhere**2 / (squares + TINY**2))[:count], np.arange(count))
    real = beliefs.settled[:count]
    excess = np.maximum(loss * real.sum(), 1)
    answers: Floats = real * places * np.maximum(np.log(excess) / refuting, 1 - 1 / excess)
    return answers


def _divergence(actual: Floats, supposed: Floats) -> float:
    """Give the nats that one answer adds, on average, against a wrong supposition."""
    return max(float(actual @ np.log(actual / supposed)), _LEAST_PROGRESS)
