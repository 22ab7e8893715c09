"""What a prior says about two groups of items, given what it says about their pairs."""

from typing import NamedTuple

import numpy as np

from samewise.engine.core.arrays import Floats, Ints
from samewise.engine.core.jit import inlined, kernel
from samewise.engine.priors.pair_prior import PairPrior

_SUREST = 0.9999
# A mean over many pairs is steadier than one pair, so above these odds it is raised to a higher power.
_PROMISING, _CONSENSUS = 0.3, 1.2
# Even so, a mean chance below this never joins two groups.
_HOPELESS = 0.25
# Beliefs follow the prior this much further than decisions do, or an obeyed error would never be found out.
_DOUBT_BEYOND = 2.0
# A prior is no surer than the answers that have checked it, and at first one answer overrules it.
_FIRST_AUTHORITY, _ANSWERS_A_CHECK = 2.0, 4


class Linkage(NamedTuple):
    """The fields of `PairPrior` that kernels need, and how far the prior may overrule answers."""

    reach: float = 1.0
    gain: float = 0.0
    authority: float = 0.0
    """The largest log-odds that the prior adds to a decision; 0 without a prior."""
    pools_odds: bool = False
    growth: float = 0.0
    lean: float = 0.0


def linkage_of(pair_prior: PairPrior, answered: int) -> Linkage:
    """Pick out what kernels need, after so many pairs have been `answered`."""
    authority = pair_prior.trust * max(_FIRST_AUTHORITY, float(np.log1p(answered / _ANSWERS_A_CHECK)))
    reach, gain, growth = float(pair_prior.reach), float(pair_prior.gain), float(pair_prior.growth)
    return Linkage(reach, gain, authority, pair_prior.pools_odds, growth, float(pair_prior.lean))


def summands(pair_prior: PairPrior) -> Floats:
    """Give what each candidate pair adds to the `chance` between two groups."""
    return pair_prior.chance / (1 - pair_prior.chance) if pair_prior.pools_odds else pair_prior.chance


@inlined
def _possible(linkage: Linkage, size: int, other_size: int) -> float:
    """Count the candidate pairs that two groups could have."""
    return min(size, other_size) * min(float(max(size, other_size)), linkage.reach)


@kernel
def prior_odds(linkage: Linkage, chance: float, size: int, other_size: int) -> float:
    """Give the odds that two groups are one, from the summed `chance` of their candidate pairs.

    The pairs' chances are averaged, not multiplied: they all rest on the same few resemblances.
    """
    possible = _possible(linkage, size, other_size)
    if linkage.pools_odds:
        gain = 1 + (linkage.gain - 1) * (min(possible, linkage.reach) - 1) / linkage.reach
        odds: float = (
            chance / max(possible, 1.0) * gain * max(possible / linkage.reach, 1.0) ** linkage.growth
        )
        return odds
    share = min(chance / max(possible, 1.0), _SUREST)
    odds = share / (1 - share)
    if possible <= 1:
        return linkage.gain * odds
    consensus: float = (1 + odds / _PROMISING) ** (_CONSENSUS * (1 - 1 / np.sqrt(possible)))
    return linkage.gain * odds * consensus


@kernel
def many_prior_odds(linkage: Linkage, chances: Floats, sizes: Ints, other_sizes: Ints) -> Floats:
    """Apply `prior_odds` to arrays."""
    odds = np.empty(len(chances))
    for index in range(len(chances)):
        odds[index] = prior_odds(linkage, chances[index], sizes[index], other_sizes[index])
    return odds


def overrulable(linkage: Linkage, odds: Floats, weight: Floats) -> Floats:
    """Bound the prior's odds where the answers' summed `weight` goes against them, as `join_score` does."""
    bound = np.exp(linkage.authority + _DOUBT_BEYOND)
    bounded: Floats = np.clip(odds, (weight > 0) / bound, np.where(weight < 0, bound, np.inf))
    return bounded


@inlined
def join_score(linkage: Linkage, weight: float, chance: float, size: int, other_size: int) -> float:
    """Score putting two groups together. Above 0, they belong together."""
    if linkage.authority == 0:
        return weight
    if (
        weight <= 0
        and not linkage.pools_odds
        and linkage.gain * chance < _HOPELESS * _possible(linkage, size, other_size)
    ):
        return -1.0  # Most pairs of groups end here, without a logarithm or a power.
    prior: float = np.log(prior_odds(linkage, chance, size, other_size) + 1e-12) + linkage.lean
    # The small unbounded term keeps the order among pairs that reach the bound.
    return weight + max(-linkage.authority, min(linkage.authority, prior)) + 1e-3 * prior
