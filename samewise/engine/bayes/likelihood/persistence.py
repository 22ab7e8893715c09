"""How far errors repeat: some pairs fool everyone, so a repeat is worth less than a new pair."""

import numpy as np
from scipy.special import betaln

from samewise.engine.bayes.likelihood.votes import Votes
from samewise.engine.core.arrays import Bools, Floats

# The correlation ρ between two annotators' errors on one pair: the values tried, equally likely at first.
_CORRELATIONS = np.array([0.005, 0.02, 0.05, 0.1, 0.15, 0.25, 0.4, 0.6, 0.9, 0.995])
FIRST_CORRELATION = float(_CORRELATIONS.mean())


def learn_correlations(votes: Votes, errors: Floats, cavity: Floats, heard: Bools) -> Floats:
    """Estimate ρ for each oracle, by a beta-binomial model of the pairs that it answered repeatedly."""
    correlations = np.empty(votes.oracle_count)
    strength = 1 / _CORRELATIONS - 1
    for oracle, (invented, missed) in enumerate(errors):
        rows = np.flatnonzero((votes.voters[:, oracle] > 1.5) & heard[:, oracle])
        same = np.rint(votes.voters_for_same[rows, oracle]).astype(np.int64)
        voters = np.maximum(np.rint(votes.voters[rows, oracle]).astype(np.int64), same)
        span = voters.max(initial=0) + 1
        patterns, pattern = np.unique(voters * span + same, return_inverse=True)
        yes, no = (patterns % span)[:, None], (patterns // span - patterns % span)[:, None]
        if_different, if_same = (
            (
                betaln(strength * rate + yes, strength * (1 - rate) + no)
                - betaln(strength * rate, strength * (1 - rate))
            )
            for rate in (invented, 1 - missed)
        )
        fit = np.logaddexp(if_different[pattern], if_same[pattern] + cavity[rows, None]).sum(axis=0)
        correlations[oracle] = np.average(_CORRELATIONS, weights=np.exp(fit - fit.max()))
    return correlations


def discounts(votes: Votes, correlations: Floats) -> Floats:
    """Give the factor on each vote that makes a pair's repeats count for what they are worth."""
    voters = np.maximum(votes.voters, 1)
    factors: Floats = (_worth(voters, correlations) / voters).ravel()[votes.cell]
    return factors


def freshness(votes: Votes, correlations: Floats) -> Floats:
    """Say what one more answer is worth, by pair and oracle, compared with a first one."""
    gain = _worth(votes.asked + 1, correlations) - _worth(votes.asked, correlations)
    # A pair that someone could not tell is likely to be as hard for the next.
    fresh: Floats = gain * np.maximum(1 - votes.heard_before, 0) * 0.5 ** (votes.asked - votes.voters)
    return fresh


def _worth(voters: Floats, correlations: Floats) -> Floats:
    """Count correlated voters in independent ones."""
    return voters / (1 + np.maximum(voters - 1, 0) * correlations)
