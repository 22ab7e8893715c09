"""From weighed answers to a clustering and the doubts about it."""

from copy import copy
from dataclasses import replace

import numpy as np

from samewise.engine.bayes.belief.beliefs import Beliefs
from samewise.engine.bayes.belief.propagation import Propagation
from samewise.engine.bayes.belief.sorting import Pardons
from samewise.engine.bayes.belief.sticks import StickBreaking
from samewise.engine.bayes.belief.strangers import least_concentration
from samewise.engine.bayes.belief.unevenness import credit_for, credited
from samewise.engine.bayes.odds import sums
from samewise.engine.bayes.search.groups import groups_of, meetings_of
from samewise.engine.bayes.search.link import Link, link_of
from samewise.engine.bayes.search.regrouping import regroup
from samewise.engine.bayes.search.web import Edges, ends, outweighing, web_of
from samewise.engine.core.arrays import Ints
from samewise.engine.priors.hints import Hints

# A prior is no surer than the answers that have checked it, and at first one answer overrules it.
_FIRST_AUTHORITY = 2.0
_ANSWERS_A_CHECK = 4


class Inference:
    """Carries the clustering from one round to the next."""

    def __init__(self, labels: Ints, rng: np.random.Generator) -> None:
        self.labels = labels
        self._credit = 1.0
        self._pardons = Pardons()
        self._breaking = StickBreaking(len(labels))
        # Items that nothing else tells apart are ranked by lot, never by their order.
        self._lot = 1e-6 * rng.random(len(labels))

    def update(self, edges: Edges, hints: Hints | None) -> Beliefs:
        """Re-cluster and weigh the alternatives."""
        count = len(self.labels)
        link, background = Link(), 1.0
        if hints is not None:
            authority = max(_FIRST_AUTHORITY, float(np.log1p(len(edges.weight) / _ANSWERS_A_CHECK)))
            link, background = link_of(hints, hints.trust * authority), hints.background
        given, edges = edges, self._pardons.applied_to(edges)
        wary = credited(edges, self._credit)
        web = web_of(count, outweighing(wary, link.authority), hints)
        tree = regroup(web, link, self.labels, edges.confirmed | edges.unrefuted)
        standing = sums(ends(edges.left, edges.right)[0], np.repeat(np.abs(edges.weight), 2), count)
        groups = groups_of(tree, standing + self._lot)
        self.labels, meetings = groups.labels, meetings_of(web, groups)
        if hints is None:
            self._breaking.least_concentration = least_concentration(edges, groups.labels)
        beliefs = plain = Propagation(edges, groups, meetings, link, background).run(self._breaking)
        if self._credit < 1:
            # Wariness steers the questions and the stop. Learning from it would feed on itself.
            beliefs = Propagation(wary, groups, meetings, link, background).run(copy(self._breaking))
            beliefs = replace(beliefs, credit=self._credit)
        self._credit = credit_for(given, plain.unprompted, count)
        unprompted = plain.unprompted
        if hints is None:
            self._pardons.review(plain, given)
        elif hints.of_records:
            # Several who agree on "same" may know what the fields do not say, and are not blamed for it.
            unprompted = np.where(edges.confirmed & (edges.weight > 0), np.maximum(unprompted, 0), unprompted)
        return replace(beliefs, unprompted=unprompted, hints=hints)
