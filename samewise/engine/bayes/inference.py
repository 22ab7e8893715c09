"""From weighed answers to a clustering and the doubts about it."""

from dataclasses import replace

import numpy as np

from samewise.engine.arrays import Ints
from samewise.engine.bayes.beliefs import Beliefs
from samewise.engine.bayes.groups import groups_of, meetings_of
from samewise.engine.bayes.link import Link, link_of
from samewise.engine.bayes.odds import sums
from samewise.engine.bayes.propagation import Propagation
from samewise.engine.bayes.regrouping import regroup
from samewise.engine.bayes.sticks import StickBreaking
from samewise.engine.bayes.web import Edges, ends, web_of
from samewise.engine.priors.hints import Hints

# A prior is no surer than the answers that have checked it, and at first one answer overrules it.
_FIRST_AUTHORITY = 2.0
_ANSWERS_A_CHECK = 4


class Inference:
    """Carries the clustering from one round to the next."""

    def __init__(self, labels: Ints, rng: np.random.Generator) -> None:
        self.labels = labels
        self._breaking = StickBreaking(len(labels))
        # Items that nothing else tells apart are ranked by lot, never by their order.
        self._lot = 1e-6 * rng.random(len(labels))

    def update(self, edges: Edges, hints: Hints | None) -> Beliefs:
        """Re-cluster and weigh the alternatives."""
        count = len(self.labels)
        link, background = Link(), 1.0
        if hints is not None:
            authority = max(_FIRST_AUTHORITY, float(np.log1p(len(edges.weight) / _ANSWERS_A_CHECK)))
            link, background = link_of(hints, authority), hints.background
        web = web_of(count, edges, hints)
        tree = regroup(web, link, self.labels, edges.confirmed)
        standing = sums(ends(edges.left, edges.right)[0], np.repeat(np.abs(edges.weight), 2), count)
        groups = groups_of(tree, standing + self._lot)
        self.labels = groups.labels
        beliefs = Propagation(edges, groups, meetings_of(web, groups), link, background).run(self._breaking)
        return replace(beliefs, hints=hints)
