"""Regrouping only what new answers touch. The pair prior, the error rates and the estimate stay as fitted."""

from dataclasses import replace
from functools import partial

import numpy as np

from samewise.engine.bayes.likelihood.information import information_tables
from samewise.engine.bayes.likelihood.noise import Noise
from samewise.engine.bayes.likelihood.votes import Votes
from samewise.engine.bayes.local.neighbourhood import Neighbourhood, Neighbourhoods
from samewise.engine.bayes.local.reserve import Reserve
from samewise.engine.bayes.local.unsettled import regroup_unsettled
from samewise.engine.bayes.model import Model
from samewise.engine.bayes.posterior import Posterior
from samewise.engine.bayes.search.certainties import with_certainties
from samewise.engine.bayes.search.graph import Edges
from samewise.engine.core.arrays import NO_INTS, Ints, renumbered
from samewise.engine.core.evidence import Evidence
from samewise.engine.core.method import Estimate, Options, Outlook
from samewise.engine.core.openings import Openings
from samewise.engine.core.pairs import items_of
from samewise.engine.priors.pair_prior import Candidates

LEAST_ITEMS = 30_000
"""In a smaller project every fit is a full one, which takes well under a second."""
# A full fit's cost grows with the items, so it waits for one answer for so many beyond the first, to a bound.
_ITEMS_AN_ANSWER, _FIRST_ITEMS, _LONGEST_WAIT = 1000, 20_000, 500
# Later answers teach less, so it also waits for this share more of them, up to so many times as long.
_GROWTH, _MOST_WAITS = 0.5, 2.5
# In the long run it waits for this share more.
_LEAST_GROWTH = 0.05
# One is due at once for a neighbourhood with more than this share of the items.
_LARGEST_SHARE = 0.25
_LEAST_TRUST = 0.5


def suits(model: Model) -> bool:
    """Tell whether there is one oracle, and a pair prior that says which of many items are neighbours."""
    if not isinstance(model, Posterior) or len(model.labels) < LEAST_ITEMS:
        return False
    return model.beliefs.pair_prior is not None and model.beliefs.pair_prior.trust > _LEAST_TRUST


class LocalRounds:
    """Lasts from one full fit to the next."""

    def __init__(
        self,
        whole: Model,
        noise: Noise,
        evidence: Evidence,
        sources: Ints | None,
        options: Options,
        estimate: Estimate,
    ) -> None:
        assert isinstance(whole, Posterior)
        assert whole.beliefs.pair_prior is not None
        self._whole, self._noise, self._evidence, self._sources = whole, noise, evidence, sources
        self._options, self._estimate, groups = options, estimate, whole.beliefs.groups
        self.labels = groups.order[groups.first[groups.labels]]
        """Each cluster is named by one of its items, so a neighbourhood's names are its own."""
        self.confidence = whole.outcome.confidence.copy()
        self._first_version = self._version = evidence.version
        self._corrected = evidence.together, evidence.apart
        self._unplaced = NO_INTS
        # Only a full fit can stop the run, so one comes when the stop is expected.
        until_stop = estimate.outlook.answers if estimate.outlook and estimate.outlook.answers else np.inf
        least = min((len(self.labels) - _FIRST_ITEMS) / _ITEMS_AN_ANSWER, _LONGEST_WAIT)
        usual = max(min(_GROWTH * whole.heard, _MOST_WAITS * least), _LEAST_GROWTH * whole.heard)
        self._lifetime = int(max(min(usual, until_stop), least))
        self._neighbourhoods = Neighbourhoods(whole.beliefs.pair_prior, len(self.labels))
        self.reserve = Reserve(whole, self._lifetime)

    @property
    def news(self) -> int:
        """Count the answers given or withdrawn since the full fit."""
        return self._evidence.version - self._first_version

    def unanswered(self, openings: Openings) -> Openings:
        """Close the pairs of those answers, for whoever knows only the full fit."""
        return openings.without(self._evidence.pairs.pair[self._evidence.changed_since(self._first_version)])

    def fit(self, options: Options, rng: np.random.Generator) -> bool:
        """Take in what is new. If that calls for a full fit, hand the clusters back and return False."""
        if options == self._options and self.news < self._lifetime and self._regrouped(options, rng):
            return True
        answered = self._evidence.pairs.pair[self._evidence.changed_since(self._first_version)]
        search = partial(regroup_unsettled, self._whole.beliefs.groups, np.concatenate(items_of(answered)))
        self._whole.resume(renumbered(self.labels), search, rng)
        return False

    def add(self, count: int, candidates: Candidates, sources: Ints | None) -> None:
        """Append `count` items, for the next `fit` to place. `sources` are those of all items."""
        added = len(self.labels) + np.arange(count)
        self.labels, self.confidence = np.append(self.labels, added), np.pad(self.confidence, (0, count))
        self._unplaced, self._sources = np.append(self._unplaced, added), sources
        self._neighbourhoods.add(len(self.labels), candidates)
        self.reserve.add(count)

    def expire(self) -> None:
        """Leave the answers so far to a full fit."""
        self._lifetime = 0

    def estimate(self) -> Estimate:
        """Give the full fit's estimate, with the forecast counted down."""
        outlook = self._estimate.outlook
        if outlook is None or not outlook.answers:
            return self._estimate
        given = int(np.count_nonzero(self._evidence.answers.in_force)) - self._whole.heard
        left = (max(figure - given, 1) for figure in outlook[:3])
        return replace(self._estimate, outlook=Outlook._make([*left, outlook.gain]))

    def _regrouped(self, options: Options, rng: np.random.Generator) -> bool:
        evidence = self._evidence
        corrected = evidence.together, evidence.apart
        answered = evidence.pairs.pair[evidence.changed_since(self._version)]
        changed = np.concatenate([answered, *map(np.setxor1d, corrected, self._corrected)])
        items = np.concatenate([*items_of(changed), self._unplaced])
        if not len(items):
            return True
        noise = Noise(Votes(evidence), self._noise)
        noise.bundle_screens(self.labels)
        edges = self._whole_edges(noise)
        most = int(_LARGEST_SHARE * len(self.labels))
        neighbourhood = self._neighbourhoods.around(items, self.labels, edges, most)
        if neighbourhood is None:
            return False
        self._adopt(neighbourhood, self._posterior(neighbourhood, edges, noise, options, rng))
        self._version, self._corrected, self._unplaced = evidence.version, corrected, NO_INTS
        return True

    def _whole_edges(self, noise: Noise) -> Edges:
        answered = noise.edges(noise.oracle_weights(), np.ones(1, np.bool_))
        unrefuted = noise.unrefuted()
        return with_certainties(answered._replace(unrefuted=unrefuted), self._evidence, None, None)

    def _posterior(
        self,
        neighbourhood: Neighbourhood,
        edges: Edges,
        noise: Noise,
        options: Options,
        rng: np.random.Generator,
    ) -> Posterior:
        family, _, pair_prior = neighbourhood
        rows = np.flatnonzero(family.holds(edges.left, edges.right))
        sources = None if self._sources is None else self._sources[family.members]
        own = with_certainties(family.edges(edges, rows), Evidence(), sources, pair_prior)
        part = Posterior(renumbered(self.labels[family.members]), rng)
        part.update(own, pair_prior, edge_count=len(self._whole.supply.pairs) + self.news)
        freshness = noise.freshness(options.tau, len(edges.left))[rows]
        part.assess(
            information_tables(noise.channel()), np.pad(freshness, ((0, len(own.left) - len(rows)), (0, 0)))
        )
        return part

    def _adopt(self, neighbourhood: Neighbourhood, part: Posterior) -> None:
        members, groups = neighbourhood.family.members, part.beliefs.groups
        # A neighbour that took in a touched item is touched too.
        touched = np.isin(groups.labels, groups.labels[neighbourhood.touched])
        self.labels[members] = members[groups.order[groups.first[groups.labels]]]
        self.confidence[members[touched]] = part.outcome.confidence[touched]
        self.reserve.amend(neighbourhood._replace(touched=touched), part)
