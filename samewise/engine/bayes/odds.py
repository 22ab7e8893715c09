"""Probabilities and log-odds, safe at the extremes."""

import numpy as np

from samewise.engine.core.arrays import Floats, Ints

# Beyond this, log-odds are as good as certain, and products of their exponentials stay finite.
CERTAIN = 200.0
TINY = 1e-12


def odds_of(log_odds: Floats) -> Floats:
    """Exponentiate without overflow."""
    return np.exp(np.clip(log_odds, -CERTAIN, CERTAIN))


def chance_of(log_odds: Floats) -> Floats:
    """Turn log-odds into probabilities."""
    return 1 / (1 + odds_of(-log_odds))


def log_odds_of(chance: Floats) -> Floats:
    """Turn probabilities into finite log-odds."""
    bounded = np.clip(chance, TINY, 1 - TINY)
    return np.log(bounded / (1 - bounded))


def sums(index: Ints, values: Floats, count: int) -> Floats:
    """Add up `values` by `index` into an array of length `count`."""
    return np.bincount(index, values, count).astype(np.float64, copy=False)
