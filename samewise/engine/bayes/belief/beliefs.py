"""The chances of every group's possible places."""

from dataclasses import dataclass

import numpy as np

from samewise.engine.bayes.odds import sums
from samewise.engine.bayes.search.groups import Groups, Placements
from samewise.engine.core.arrays import Bools, Floats, Ints
from samewise.engine.priors.pair_prior import PairPrior

# A hard group that is still in doubt after answers on this many pairs will stay so.
_HEARD_OUT, _HEARD_OUT_A_MEMBER = 20, 5


@dataclass(frozen=True)
class Beliefs:
    """A clustering with its alternatives."""

    groups: Groups
    placements: Placements
    chance: Floats
    """For each placement, the chance that the group belongs with that cluster."""
    staying: Bools
    """Which placements are of a part with the rest of its own cluster."""
    other_size: Ints
    """For each placement, how many items the group would be with."""
    settled: Floats
    """For each group, the chance that it is where it belongs."""
    mass: Floats
    unmet: Floats
    """Group `g` belongs with a cluster `c` that it has not met with the chance `unmet[g] * mass[c]`."""
    final_size: Floats
    """How large each cluster will become, if it is real."""
    trust: Floats
    """For each item, the chance that it belongs with the core of its cluster."""
    cavity: Floats
    """For each edge, the cavity log-odds of "same" from everything but its own answers."""
    pair_prior: PairPrior | None = None
    """What the prior said, if there is one."""
    credit: float = 1.0
    """Below 1 where some items are hard for everyone."""

    @property
    def unlinked(self) -> float:
        """The share of the matches with unmet clusters that count against the accuracy."""
        return self.pair_prior.unlinked if self.pair_prior else 1.0

    def over_unmet(self, values: Floats) -> Floats:
        """For each group, sum the clusters' `values` over those that it could join and has not met."""
        possible = np.full(len(self.unmet), values.sum())
        possible[: len(values)] = np.cumsum(values) - values
        total: Floats = np.maximum(
            possible - sums(self.placements.group, values[self.placements.cluster], len(possible)), 0
        )
        return total

    def freshness(self, of_edges: Floats) -> Floats:
        """Say how much of a fresh answer the pairs of each placement still hold, up to 1."""
        placements = self.placements
        used = sums(placements.rows, 1 - of_edges[placements.arcs // 2], len(placements.group))
        left: Floats = np.clip(self.groups.size[placements.group] * self.other_size - used, 0, 1)
        if self.credit < 1:
            heard = np.bincount(placements.rows, minlength=len(left))
            left[heard > _HEARD_OUT + _HEARD_OUT_A_MEMBER * self.groups.size[placements.group]] = 0
        return left
