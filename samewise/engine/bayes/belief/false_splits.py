"""Noise can sort one cluster into two, and the answers between the halves then seem to confirm it.

An item that hears a wrong "different" from one half goes on to ask the other, and stays there. What
gives this away is the coincidence that a split needs: each item had to draw just the half it is in.
The coincidence raises the doubt, and answers given after that settle it.
"""

import numpy as np
from scipy.special import gammaln

from samewise.engine.bayes.belief.beliefs import Beliefs
from samewise.engine.bayes.odds import sums
from samewise.engine.bayes.search.graph import Edges
from samewise.engine.bayes.search.groups import Placements
from samewise.engine.core.arrays import Bools, Floats, Ints

# With more answers within a cluster than this for each one toward the other, the pairs were chosen by
# someone who knew more, and what they hit is no coincidence.
_WITHIN_FOR_EACH_BETWEEN = 10
_LEAST_HALF = 3
_SUSPECTED = 0.5
# In nats: what the answers given since the suspicion must say.
_CONFIRMED = 5.0
# A pair whose weight has since grown by this factor has had another answer.
_ASKED_AGAIN = 1.5


def met_blindly(placements: Placements, answers_within: Ints) -> Ints:
    """List the placements of two clusters whose answers look like those of a blind search."""
    rows = np.flatnonzero(placements.group < len(answers_within))
    between = np.bincount(placements.rows, minlength=len(placements.group))[rows]
    blind: Ints = rows[_WITHIN_FOR_EACH_BETWEEN * between >= answers_within[placements.group[rows]]]
    return blind


def coincidence_of_split(sure_size: Floats, final_size: Floats, later: Ints, earlier: Ints) -> Floats:
    """Give the log-odds for merging that come from the clusters' sizes, beyond a single item's.

    This is the Chinese restaurant process's ratio. Each member still to be placed may hold up to a
    nat against the merge, and is charged that, so early on nothing is left.
    """
    small, large = np.maximum(sure_size[later], 1), np.maximum(sure_size[earlier], 1)
    unplaced = final_size - sure_size
    ratio = gammaln(small + large) - gammaln(large + 1) - gammaln(small)
    log_odds: Floats = np.maximum(ratio - unplaced[later] - unplaced[earlier], 0)
    return log_odds


class FalseSplits:
    """Remembers the "different" answers that only sorted a cluster, so that they do not split it again."""

    def __init__(self) -> None:
        self._suspect = np.zeros(0, np.bool_)
        """The edges that lay between two clusters when these were first suspected of being one."""
        self._weight = np.zeros(0)
        """What each edge weighed when it was set aside, or 0."""

    def applied_to(self, edges: Edges) -> Edges:
        """Take out the answers that were set aside."""
        count = len(edges.weight)
        room = (0, max(count - len(self._weight), 0))
        self._suspect, self._weight = np.pad(self._suspect[:count], room), np.pad(self._weight[:count], room)
        aside = (edges.weight < 0) & (edges.weight > _ASKED_AGAIN * self._weight) & ~edges.known
        return edges._replace(weight=np.where(aside, 0, edges.weight))

    def review(self, beliefs: Beliefs, edges: Edges) -> None:
        """Note the clusters that are probably one, and set aside what parts those that later answers join."""
        groups, placements = beliefs.groups, beliefs.placements
        halves: Bools = (beliefs.chance > _SUSPECTED) & (groups.size[placements.group] >= _LEAST_HALF)
        between = (halves & (placements.group < groups.cluster_count))[placements.rows]
        edge, row = placements.arcs[between] // 2, placements.rows[between]
        old, weight = self._suspect[edge], np.where(edges.known, 0, edges.weight)[edge]
        noted = sums(row, old.astype(float), len(halves))[row] > 0
        confirmed = old & (sums(row, weight * ~old, len(halves))[row] > _CONFIRMED)
        self._weight[edge[confirmed]] = np.minimum(weight[confirmed], 0)
        self._suspect[edge[~noted]] = True
