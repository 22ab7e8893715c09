"""One round of `bayes`."""

from functools import cached_property

import numpy as np

from samewise.engine.arrays import Floats, Ints
from samewise.engine.bayes import stopping
from samewise.engine.bayes.accuracy import judge
from samewise.engine.bayes.beliefs import Beliefs
from samewise.engine.bayes.certainties import with_certainties
from samewise.engine.bayes.inference import Inference
from samewise.engine.bayes.information import information_tables
from samewise.engine.bayes.noise import Noise
from samewise.engine.bayes.planning import Supply, plan
from samewise.engine.bayes.votes import Votes
from samewise.engine.bayes.web import Edges
from samewise.engine.evidence import Evidence
from samewise.engine.method import Estimate, Items, Options, Selection
from samewise.engine.openings import Openings
from samewise.engine.pairs import pair_count, pairs_of
from samewise.engine.priors import prior_for

# The noise and the clustering settle each other. If all answers are new, that takes this many more passes.
_CATCH_UP_PASSES = 4
# A prior that calls everything settled is not believed until this many answers have checked it.
_LEAST_CHECKS = 40


class Bayes:
    """A `Method` that learns the noise, the number of clusters and their sizes from the answers."""

    def __init__(self, items: Items, evidence: Evidence) -> None:
        self._evidence, self._count, self._sources = evidence, items.count, items.sources
        self._prior = prior_for(items)
        self._inference: Inference | None = None
        self._noise: Noise | None = None
        self._version = 0

    def fit(self, previous: Ints | None, options: Options, rng: np.random.Generator) -> Ints:
        """Weigh the answers, cluster, doubt, and learn the noise from the doubts."""
        evidence, pairs = self._evidence, self._evidence.pairs
        if self._inference is None:
            self._inference = Inference(np.arange(self._count) if previous is None else previous, rng)
        votes = Votes(evidence)
        noise = self._noise = Noise(votes, self._noise)
        news, self._version = evidence.version - self._version, evidence.version
        for _ in range(1 + _CATCH_UP_PASSES * news // max(evidence.version, 1)):
            answered = Edges(pairs.left, pairs.right, noise.pair_weights(), votes.confirmed)
            hints = self._prior.hints(*answered[:3], self._inference.labels) if self._prior else None
            edges = with_certainties(answered, evidence, self._sources, hints)
            beliefs = self._inference.update(edges, hints)
            noise.learn(beliefs.unprompted[: votes.row_count])
        unchecked = hints is not None and votes.count < min(_LEAST_CHECKS, pair_count(self._count))
        self._round = _Round(beliefs, edges, noise, votes, options.target, may_stop=not unchecked)
        return self._round.outcome.labels

    def confidence(self, labels: Ints) -> Floats:
        """Give the chance that each item is in the right cluster."""
        return self._round.outcome.confidence

    def estimate(self) -> Estimate:
        """Judge the clustering and the sources of its answers."""
        return self._round.estimate

    def select(self, count: int, openings: Openings, rng: np.random.Generator) -> Selection:
        """Ask where an answer is worth most for its price."""
        spare = 1 if openings.costs is None else 2
        pairs, oracles, worth = plan(self._round.beliefs, self._round.supply, openings, spare * count, rng)
        best = np.argsort(-worth / openings.cost_of(pairs), kind="stable")[:count]
        return Selection(pairs[best], oracles[best])


class _Round:
    """What one fit found."""

    def __init__(
        self, beliefs: Beliefs, edges: Edges, noise: Noise, votes: Votes, target: float | None, may_stop: bool
    ) -> None:
        self.beliefs, self._noise, self._votes = beliefs, noise, votes
        self._target, self._may_stop = target, may_stop
        freshness = np.pad(noise.freshness(), ((0, len(edges.weight) - votes.row_count), (0, 0)))
        self.supply = Supply(
            information_tables(noise.channel()), pairs_of(edges.left, edges.right), freshness
        )
        self.outcome = judge(beliefs, freshness.max(axis=1))

    @cached_property
    def estimate(self) -> Estimate:
        risks, votes, channel = self.outcome.risks, self._votes, self._noise.channel()
        reason = needed = None
        if self._target is not None:
            reason = (
                stopping.stop_reason(risks, channel, votes.count, self._target) if self._may_stop else None
            )
            if reason is None:
                needed = stopping.answers_needed(self.beliefs, risks, channel, self._target)
        return Estimate(
            accuracy=stopping.expected_accuracy(risks),
            answers_needed=0 if reason == "target" else needed,
            stop_reason=reason,
            annotators=self._noise.qualities(votes.source_annotator),
            oracles=self._noise.qualities(votes.source_oracle),
        )
