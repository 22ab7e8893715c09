"""Noise can sort one cluster into two, and the answers between the halves then seem to confirm it.

An item that hears a wrong "different" from one half goes on to ask the other, and stays there. What
gives this away is the coincidence that a split needs: each item had to draw just the half it is in.
"""

import numpy as np
from scipy.special import gammaln

from samewise.engine.arrays import Floats, Ints
from samewise.engine.bayes.beliefs import Beliefs

_CONVINCED = 0.999
_LEAST_HALF = 3


def coincidence_of_split(sure_size: Floats, final_size: Floats, later: Ints, earlier: Ints) -> Floats:
    """Give the log-odds for merging two clusters that come from their sizes, beyond a single item's.

    This is the Chinese restaurant process's ratio. Each member still to be placed may hold up to a
    nat against the merge, and is charged that, so early on nothing is left.
    """
    small, large = np.maximum(sure_size[later], 1), np.maximum(sure_size[earlier], 1)
    unplaced = final_size - sure_size
    ratio = gammaln(small + large) - gammaln(large + 1) - gammaln(small)
    log_odds: Floats = np.maximum(ratio - unplaced[later] - unplaced[earlier], 0)
    return log_odds


def between_halves(beliefs: Beliefs) -> Ints:
    """List the edges between two clusters that are surely one."""
    groups, meetings = beliefs.groups, beliefs.meetings
    halves = (meetings.group < groups.cluster_count) & (groups.size[meetings.group] >= _LEAST_HALF)
    return meetings.arcs[(halves & (beliefs.chance > _CONVINCED))[meetings.rows]] // 2
