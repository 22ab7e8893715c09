"""What a prior says about two groups of items, given what it says about their pairs."""

from typing import NamedTuple

import numpy as np

from samewise.engine.core.arrays import Floats, Ints
from samewise.engine.core.jit import inlined, kernel
from samewise.engine.priors.hints import Hints

_SUREST = 0.9999
# A mean over many pairs is steadier than one pair, so above these odds it is raised to a higher power.
_PROMISING, _CONSENSUS = 0.3, 1.2
# Even so, a mean chance below this never joins two groups.
_HOPELESS = 0.25
# Beliefs follow the prior this much further than decisions do, or an obeyed error would never be found out.
_DOUBT_BEYOND = 2.0


class Link(NamedTuple):
    """The fields of `Hints` that kernels need, and how far the prior may overrule answers."""

    reach: float = 1.0
    gain: float = 0.0
    authority: float = 0.0
    """The largest log-odds that the prior adds to a decision; 0 without a prior."""
    of_odds: bool = False
    growth: float = 0.0
    lean: float = 0.0

    @property
    def of_records(self) -> bool:
        """Whether the prior is one of fields."""
        return self.authority > 0 and not self.of_odds


def link_of(hints: Hints, authority: float) -> Link:
    """Pick out what kernels need."""
    reach, gain, growth = float(hints.reach), float(hints.gain), float(hints.growth or 0)
    return Link(reach, gain, authority, not hints.of_records, growth, float(hints.lean))


def summands(hints: Hints) -> Floats:
    """Give what each candidate pair adds to the `chance` between two groups."""
    return hints.chance if hints.growth is None else hints.chance / (1 - hints.chance)


@inlined
def _possible(link: Link, size: int, other_size: int) -> float:
    """Count the candidate pairs that two groups could have."""
    return min(size, other_size) * min(float(max(size, other_size)), link.reach)


@kernel
def prior_odds(link: Link, chance: float, size: int, other_size: int) -> float:
    """Give the odds that two groups are one, from the summed `chance` of their candidate pairs.

    The pairs' chances are averaged, not multiplied: they all rest on the same few resemblances.
    """
    possible = _possible(link, size, other_size)
    if link.of_odds:
        gain = 1 + (link.gain - 1) * (min(possible, link.reach) - 1) / link.reach
        odds: float = chance / max(possible, 1.0) * gain * max(possible / link.reach, 1.0) ** link.growth
        return odds
    share = min(chance / max(possible, 1.0), _SUREST)
    odds = share / (1 - share)
    if possible <= 1:
        return link.gain * odds
    consensus: float = (1 + odds / _PROMISING) ** (_CONSENSUS * (1 - 1 / np.sqrt(possible)))
    return link.gain * odds * consensus


@kernel
def many_prior_odds(link: Link, chances: Floats, sizes: Ints, other_sizes: Ints) -> Floats:
    """Apply `prior_odds` to arrays."""
    odds = np.empty(len(chances))
    for index in range(len(chances)):
        odds[index] = prior_odds(link, chances[index], sizes[index], other_sizes[index])
    return odds


def overrulable(link: Link, odds: Floats, weight: Floats) -> Floats:
    """Bound the prior's odds where the answers' summed `weight` goes against them, as `join_score` does."""
    bound = np.exp(link.authority + _DOUBT_BEYOND)
    bounded: Floats = np.clip(odds, (weight > 0) / bound, np.where(weight < 0, bound, np.inf))
    return bounded


@inlined
def join_score(link: Link, weight: float, chance: float, size: int, other_size: int) -> float:
    """Score putting two groups together. Above 0, they belong together."""
    if link.authority == 0:
        return weight
    if (
        weight <= 0
        and not link.of_odds
        and link.gain * chance < _HOPELESS * _possible(link, size, other_size)
    ):
        return -1.0  # Most meetings end here, without a logarithm or a power.
    prior: float = np.log(prior_odds(link, chance, size, other_size) + 1e-12) + link.lean
    # The small unbounded term keeps the order among pairs that reach the bound.
    return weight + max(-link.authority, min(link.authority, prior)) + 1e-3 * prior
