"""Which oracles are heard, and how they rank. Where they contradict each other, the dearer is believed."""

from typing import NamedTuple

import numpy as np

from samewise.engine.core.arrays import Bools, Floats
from samewise.engine.core.method import Options

# In nats at even odds, what an oracle gives that is wrong 33% and 27% of the time. A blind oracle can look
# that good while its answers shape the clusters that they are judged by, but not once they no longer do.
_DISMISSED_BELOW, _HEARD_AGAIN_FROM = 0.06, 0.11
_FAR_BETTER = 3.0


class Ranking(NamedTuple):
    """The oracles that are heard on some items. Arrays are by oracle."""

    price: Floats
    """What ranks them: the listed price, which holds at a cap too."""
    available: Bools
    heard: Bools

    @property
    def cheapest(self) -> Bools:
        """Mark the oracles of the lowest price among those that are heard."""
        lowest: Bools = self.heard & (self.price == self.price[self.heard].min(initial=np.inf))
        return lowest

    @property
    def dearer(self) -> Bools:
        """Mark the others that are heard."""
        return self.heard & ~self.cheapest

    def without_cheapest(self) -> "Ranking":
        """Stop hearing the cheapest."""
        return self._replace(heard=self.dearer)


def ranking_of(options: Options, information: Floats, voters: Floats, earlier: Ranking | None) -> Ranking:
    """Hear every oracle that tells something, or no less than the rest. `voters` counts their answers."""
    count = len(information)
    offered, listed, needed = np.full(count, np.inf), np.zeros(count), np.full(count, _DISMISSED_BELOW)
    offered[: len(options.prices)] = options.prices
    listed[: len(options.listed_prices)] = options.listed_prices
    if earlier is not None:
        needed[np.flatnonzero(~earlier.heard)] = _HEARD_AGAIN_FROM
    available = np.isfinite(offered)
    present = available | (voters > 0)
    # The oracle to check is the one that does the work, so any cheaper one ranks with it.
    below_the_top = present & (listed < listed[present].max(initial=0))
    busiest = np.lexsort((-listed, voters, below_the_top, present))[-1]
    listed = np.maximum(listed * present, listed[busiest])
    # A dear oracle is never dismissed on a cheaper one's word, whose faults would look like its own.
    best = (information * present * (listed >= listed[:, None])).max(axis=1)
    return Ranking(listed, available, information >= np.minimum(needed, best / _FAR_BETTER))
