"""Which of today's clusters are real, and what share of all items each will end up with.

Early on, most clusters are single items that nobody has placed. So sizes are estimated, with a
stick-breaking prior: in rank order, each real cluster takes a fraction of what the earlier ones left.
"""

from typing import NamedTuple

import numpy as np

from samewise.engine.bayes.odds import TINY, sums
from samewise.engine.core.arrays import Floats, Ints
from samewise.engine.core.jit import kernel

_ITERATIONS = 3


class Contacts(NamedTuple):
    """Cluster `r` has met the earlier clusters `cluster[begin[r]:begin[r + 1]]`, in rank order."""

    begin: Ints
    cluster: Ints
    likelihood: Floats
    """How much likelier the answers are if the two are one."""
    near: Floats
    """The prior's odds that they are."""


class Sticks(NamedTuple):
    """One entry for each cluster."""

    real: Floats
    """The chance that it is no part of an earlier cluster."""
    share: Floats
    """Its share of all items, if it is real."""
    left: Floats
    """The share that the earlier clusters leave, with one more entry for what all of them leave."""
    total: Floats
    """The sum of its prior times its likelihood over every place that it may have."""


class StickBreaking:
    """Keeps the concentration α, roughly the number of clusters, from one round to the next."""

    def __init__(self, item_count: int) -> None:
        self._first_guess = max(1.0, item_count**0.5 / 10)
        self._concentration = self._first_guess
        self.least_concentration = 0.0

    def fit(self, contacts: Contacts, size: Ints, sure_size: Floats, openness: float) -> Sticks:
        """Alternate between placing the clusters and estimating the fractions.

        `sure_size` discounts doubtful members. `openness` is how likely a match is that the prior did
        not foresee, relative to having no prior.
        """
        count, self._concentration = len(size), max(self._concentration, self.least_concentration)
        later = np.repeat(np.arange(count), np.diff(contacts.begin))
        items_after = size.sum() - np.cumsum(size)
        fraction = sure_size / (size + items_after + self._concentration)
        for _ in range(_ITERATIONS):
            sticks, joining, passing = _place(contacts, fraction, openness)
            joined = sure_size - 1 + sums(contacts.cluster, size[later] * joining, count)
            # Only clusters that were put to the test say anything about a fraction.
            passed = size - sure_size + sums(contacts.cluster, size[later] * passing, count)
            passed = openness * passed + (1 - openness) * items_after
            self._learn_concentration(sticks.real, np.maximum(joined, 0), passed)
            fraction = (1 + joined) / (1 + joined + passed + self._concentration)
        return _place(contacts, fraction, openness)[0]

    def _learn_concentration(self, real: Floats, joined: Floats, passed: Floats) -> None:
        """Take a fixed-point step on the beta-binomial likelihood, under a wide prior on log α."""
        alpha, guess = self._concentration, self._first_guess
        raising = (real * passed / (alpha + passed)).sum() + guess / (alpha + guess)
        lowering = (real * np.log1p(joined / (alpha + passed + 0.5))).sum() + 1 / (alpha + guess)
        self._concentration = max(float(np.sqrt(alpha * raising / lowering)), self.least_concentration)


def _place(contacts: Contacts, fraction: Floats, openness: float) -> tuple[Sticks, Floats, Floats]:
    count = len(fraction)
    sticks = Sticks(np.empty(count), np.empty(count), np.ones(count + 1), np.empty(count))
    joining, passing = np.empty((2, len(contacts.cluster)))
    _place_in_turn(contacts, fraction, openness, sticks, joining, passing)
    return sticks, joining, passing


@kernel
def _place_in_turn(
    contacts: Contacts,
    fraction: Floats,
    openness: float,
    sticks: Sticks,
    joining: Floats,
    passing: Floats,
) -> None:
    """Fill `sticks`, and for each contact the chance of joining it or going past it, were it real."""
    real, share, left, totals = sticks
    for cluster in range(len(fraction)):
        alone = 1 - openness + openness * left[cluster]
        total, upto = alone, cluster
        for index in range(contacts.begin[cluster + 1] - 1, contacts.begin[cluster] - 1, -1):
            other = contacts.cluster[index]
            total += openness * (left[other + 1] - left[upto])
            passing[index] = total * real[other]
            blind = openness * share[other] * contacts.likelihood[index]
            joining[index] = real[other] * blind
            total += real[other] * blind + contacts.near[index] * contacts.likelihood[index]
            upto = other
        total += openness * (1 - left[upto])
        for index in range(contacts.begin[cluster], contacts.begin[cluster + 1]):
            scale = total * max(real[contacts.cluster[index]], TINY)
            joining[index] /= scale
            passing[index] /= scale
        real[cluster], totals[cluster] = alone / total, total
        share[cluster] = fraction[cluster] * left[cluster]
        left[cluster + 1] = max(left[cluster] - real[cluster] * share[cluster], TINY * left[cluster], 1e-100)
