"""One round of `bayes`."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from samewise.engine.bayes.asking.planning import Plan
from samewise.engine.bayes.odds import TINY
from samewise.engine.bayes.oracles.layers import Layer
from samewise.engine.bayes.oracles.panel import Panel, panel_of
from samewise.engine.bayes.oracles.record import Record
from samewise.engine.bayes.oracles.verdict import Verdict, verdict_on
from samewise.engine.bayes.search.certainties import with_certainties
from samewise.engine.bayes.search.web import Edges
from samewise.engine.bayes.weighing.information import at_even_odds, information_tables
from samewise.engine.bayes.weighing.noise import Noise
from samewise.engine.bayes.weighing.testimony import Testimony
from samewise.engine.bayes.weighing.votes import Votes
from samewise.engine.core.arrays import NO_INTS, Floats, Ints, first_of_each
from samewise.engine.core.evidence import Evidence
from samewise.engine.core.method import Estimate, Items, Options, Selection
from samewise.engine.core.openings import Openings
from samewise.engine.core.pairs import pair_count
from samewise.engine.priors import prior_for
from samewise.engine.priors.hints import Hints

# The noise and the clustering settle each other. If all answers are new, that takes this many more passes.
_CATCH_UP_PASSES = 4
# With this many candidate pairs of records, a pass is too dear to repeat for a few answers.
_LARGE = 150_000
# A prior that calls everything settled is not believed until this many answers have checked it.
_LEAST_CHECKS = 40


class Bayes:
    """A `Method` that learns the noise, the number of clusters and their sizes from the answers."""

    def __init__(self, items: Items, evidence: Evidence) -> None:
        self._evidence, self._count, self._sources = evidence, items.count, items.sources
        self._prior = prior_for(items)
        self._layer: Layer | None = None
        self._noise: Noise | None = None
        self._panel: Panel | None = None
        self._record = Record(evidence)
        self._version = 0
        self._waived = NO_INTS
        """The prior's checks that turned out to be closed to questions."""

    def fit(self, previous: Ints | None, options: Options, rng: np.random.Generator) -> Ints:
        """Weigh the answers, cluster, doubt, and learn the noise from the doubts."""
        evidence, pairs = self._evidence, self._evidence.pairs
        if self._layer is None:
            self._layer = Layer(np.arange(self._count) if previous is None else previous, rng)
        layer, votes = self._layer, Votes(evidence)
        noise = self._noise = Noise(votes, self._noise)
        news, self._version = evidence.version - self._version, evidence.version
        for _ in range(1 + _CATCH_UP_PASSES * news // max(evidence.version, 1)):
            information = at_even_odds(noise.channel())
            panel = panel_of(options, information, votes.voices.sum(axis=0), self._panel)
            if self._panel and panel.heard.sum() < self._panel.heard.sum():
                # What was inferred with a dismissed oracle's help goes with it.
                layer = self._layer = Layer(layer.labels, rng)
            self._panel = panel
            counted = self._record.counted(panel)
            testimony = Testimony(
                self._record.weighed(noise.oracle_weights(), panel), votes.voices, votes.voices_for_same
            )
            answered = Edges(
                pairs.left,
                pairs.right,
                votes.gold + testimony.weight.sum(axis=1),
                votes.confirmed(counted),
                np.zeros(votes.row_count, np.bool_),
            )
            hints = self._hints(layer, answered, testimony, panel)
            noise.expects_pieces = hints is not None and not hints.of_records
            if hints is not None and hints.of_records:
                answered = answered._replace(unrefuted=noise.unrefuted())
            edges = with_certainties(answered, evidence, self._sources, hints)
            lesson = layer.update(edges, testimony, panel, hints)
            noise.learn(lesson.unprompted, lesson.heard | ~panel.heard, layer.referees, self._count)
            if hints is not None and hints.of_records and len(hints.left) > max(_LARGE, 100 * news):
                break
        freshness = noise.freshness() * (pairs.by_oracle < (options.tau or np.inf))
        freshness = np.pad(freshness, ((0, len(edges.weight) - votes.row_count), (0, 0)))
        layer.conclude(information_tables(noise.channel()), freshness)
        self._record.strike_if_away(layer, panel)
        heard = votes.count if panel.heard.all() else (votes.asked @ panel.heard).sum()
        unchecked = hints is not None and heard < min(_LEAST_CHECKS, pair_count(self._count))
        checks = NO_INTS if hints is None else np.setdiff1d(hints.checks, self._waived)
        self._round = _Round(layer, panel, noise, votes, options.target, not unchecked, checks)
        return layer.outcome.labels

    def _hints(self, layer: Layer, answered: Edges, testimony: Testimony, panel: Panel) -> Hints | None:
        if self._prior is None:
            return None
        believed = layer.believed(answered, testimony, panel)
        # A prior doubts itself after many answers that do not bear it out, so it sees none that do not count.
        shown = (np.abs(believed) > TINY) | ~testimony.voices.any(axis=1) | (len(panel.heard) == 1)
        return self._prior.hints(answered.left[shown], answered.right[shown], believed[shown], layer.labels)

    def confidence(self, labels: Ints) -> Floats:
        """Give the chance that each item is in the right cluster."""
        return self._round.layer.outcome.confidence

    def estimate(self) -> Estimate:
        """Judge the clustering and the sources of its answers."""
        return self._round.estimate

    def select(self, count: int, openings: Openings, rng: np.random.Generator) -> Selection:
        """Ask where an answer is worth most for its price."""
        spare = 1 if openings.costs is None else 2
        plans = [*self._last_checks(openings), *self._round.layer.plans(openings, spare * count, rng)]
        pairs, oracles, worth = map(np.concatenate, zip(*plans, strict=True))
        order = np.argsort(-worth / openings.cost_of(pairs), kind="stable")
        if len(self._round.panel.heard) > 1 and (awaited := self._round.estimate.waiting_for):
            order = order[np.argsort(~np.isin(oracles[order], awaited), kind="stable")]
        best = order[first_of_each(pairs[order])[:count]]
        return Selection(pairs[best], oracles[best])

    def _last_checks(self, openings: Openings) -> Iterator[Plan]:
        """Offer the prior's checks, once nothing else keeps the run from stopping."""
        checks = self._round.checks
        if len(checks) and self._round.verdict.stop_reason:
            allowed = openings.allows(checks)
            self._waived = np.append(self._waived, np.setdiff1d(checks[~allowed], openings.out))
            yield Plan(
                checks[allowed], openings.next_oracles(checks[allowed]), np.full(allowed.sum(), np.inf)
            )


@dataclass
class _Round:
    """What one fit found."""

    layer: Layer
    panel: Panel
    noise: Noise
    votes: Votes
    target: float | None
    may_stop: bool
    checks: Ints

    @cached_property
    def verdict(self) -> Verdict:
        """Where the run stands, apart from the checks."""
        return verdict_on(
            self.layer, self.panel, self.noise.channel(), self.votes.count, self.target, self.may_stop
        )

    @cached_property
    def estimate(self) -> Estimate:
        noise, votes, verdict = self.noise, self.votes, self.verdict
        if verdict.stop_reason in ("target", "nothing_helps") and len(self.checks):
            verdict = verdict._replace(stop_reason=None, answers_needed=len(self.checks))
        return Estimate(
            **verdict._asdict(),
            annotators=noise.qualities(votes.source_annotator),
            oracles=noise.qualities(votes.source_oracle),
        )
