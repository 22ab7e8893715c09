"""A clustering in layers: all oracles find the families, and the dearer ones alone sort each family."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from samewise.engine.bayes.asking.planning import Plan, Supply, plan
from samewise.engine.bayes.belief.beliefs import Beliefs
from samewise.engine.bayes.belief.inference import Inference
from samewise.engine.bayes.judging.accuracy import Outcome, Risks, judge
from samewise.engine.bayes.oracles.audit import Audit
from samewise.engine.bayes.oracles.cells import Cells
from samewise.engine.bayes.oracles.coarse import coarse_weights
from samewise.engine.bayes.oracles.family import Family, FamilyOpenings, filled_in
from samewise.engine.bayes.oracles.panel import Panel
from samewise.engine.bayes.oracles.spot_checks import appeals, spot_checks
from samewise.engine.bayes.search.web import Edges
from samewise.engine.bayes.weighing.testimony import Testimony
from samewise.engine.core.arrays import Bools, Floats, Ints, renumbered
from samewise.engine.core.openings import Openings
from samewise.engine.core.pairs import pairs_of
from samewise.engine.priors.hints import Hints

# Scales what a dismissed oracle tells, so that it is asked only when no other is there.
_LAST_RESORT = 1e-12


class Lesson(NamedTuple):
    """What the noise is learnt from, by answered pair."""

    unprompted: Floats
    heard: Bools
    """By oracle too: whose answers to judge by `unprompted`."""


class Doubts(NamedTuple):
    """Some risks, with their cost in pairs, and the oracles that can settle them."""

    risks: Risks
    oracles: Bools
    beliefs: Beliefs | None = None
    """What the risks follow from, unless they are those of the checks."""


class _Part(NamedTuple):
    family: Family
    layer: "Layer"
    rows: Ints
    """The edges that the part's layer is given."""
    all_edges: Edges
    cheap: Floats
    """For each of `all_edges` within the family, the weight that was taken off it."""


class Layer:
    """Clusters some items with some oracles. With oracles of one price there is no more to it."""

    outcome: Outcome

    def __init__(self, labels: Ints, rng: np.random.Generator, memory: Ints | None = None) -> None:
        """`memory` holds the labels and families that this layer and each deeper one last found."""
        self._memory = np.empty((0, 2, len(labels)), np.int64) if memory is None else memory
        self._first = np.array([labels, np.full(len(labels), -1)])
        start, self._family = self._memory[0] if len(self._memory) else self._first
        self._inference, self._rng = Inference(renumbered(start) if memory is not None else labels, rng), rng
        self._parts: list[_Part] = []
        self._audit: Audit | None = None

    @property
    def labels(self) -> Ints:
        """The clusters of the last update, with every family sorted as far as it is known."""
        return self._spliced(self._inference.labels, [part.layer.labels for part in self._parts])

    @property
    def referees(self) -> Bools:
        """The oracles whose word the clusters are checked against."""
        return self._audit.referees if self._audit else np.zeros_like(self._panel.heard)

    def within_family(self, left: Ints, right: Ints) -> Bools:
        """Tell which pairs lie within one family."""
        within: Bools = (self._family[left] == self._family[right]) & (self._family[left] >= 0)
        return within

    def believed(self, answered: Edges, testimony: Testimony, panel: Panel) -> Floats:
        """Give the answered pairs' weights without what the cheapest oracles say within a family."""
        if not self._parts:
            return answered.weight
        within = self.within_family(answered.left, answered.right)
        weight: Floats = answered.weight - (testimony.weight @ panel.cheapest) * within
        return weight

    def update(self, edges: Edges, testimony: Testimony, panel: Panel, hints: Hints | None) -> Lesson:
        """Cluster, audit the clusters, and sort the families."""
        answered = len(testimony.weight)
        self._edges, self._testimony, self._panel = edges, testimony, panel
        self.beliefs = self._inference.update(self._for_families(edges, testimony), hints)
        lesson = Lesson(self.beliefs.unprompted[:answered].copy(), np.tile(panel.heard, (answered, 1)))
        self._audit, self._family = None, np.full(len(self._family), -1)
        if panel.dearer.any() and answered:
            cells = Cells(self._inference.labels, edges.left[:answered], edges.right[:answered])
            self._audit = Audit(cells, testimony, panel, hints)
            self._family = self._audit.family
        missing = self._panel.heard.sum() - len(self._memory)
        self._memory = np.concatenate([self._memory, np.tile(self._first, (max(missing, 0), 1, 1))])
        self._memory[0] = self._inference.labels, self._family
        self._parts = []
        for number in np.unique(self._family[self._family >= 0]):
            members = np.flatnonzero(self._family == number)
            layer = Layer(members, self._rng, self._memory[1:, :, members])
            self._parts.append(
                self._sort(Family(members, len(self._family)), layer, testimony, hints, lesson)
            )
            self._memory[1:, :, members] = layer._memory
        return lesson

    def conclude(self, information: Floats, freshness: Floats) -> None:
        """Work out `outcome`. `freshness` is by edge and oracle."""
        freshness = freshness * self._panel.heard
        self._supply = Supply(
            information * np.where(self._panel.heard, 1, _LAST_RESORT)[:, None],
            pairs_of(self._edges.left, self._edges.right),
            freshness,
        )
        outcome = judge(self.beliefs, freshness.max(axis=1))
        shown, confidence = [], outcome.confidence.copy()
        for part in self._parts:
            part.layer.conclude(information, freshness[part.rows])
            shown.append(filled_in(part.layer.outcome.labels, part.all_edges, part.cheap))
            confidence[part.family.members] *= part.layer.outcome.confidence
        self.outcome = outcome._replace(labels=self._spliced(outcome.labels, shown), confidence=confidence)

    def doubts(self) -> Iterator[Doubts]:
        """List this layer's own risks first, then those of its checks and its families."""
        risks = self.outcome.risks
        yield Doubts(
            risks._replace(cost=risks.cost * self.outcome.pairs_in_one_ari), self._panel.heard, self.beliefs
        )
        if self._audit and self._audit.referees.any():
            yield Doubts(self._audit.risks(self._supply.freshness), self._audit.referees)
        for part in self._parts:
            yield from part.layer.doubts()

    def plans(self, openings: Openings, count: int, rng: np.random.Generator) -> Iterator[Plan]:
        """Offer up to `count` questions of each kind."""
        if self._audit:
            yield appeals(self._testimony, self._audit, self.beliefs, self._supply, openings)
        yield plan(self.beliefs, self._supply, openings, count, rng)
        if self._audit and len(self._audit.open):
            yield spot_checks(self._audit, self.beliefs, self._supply, openings, count, rng)
        if np.isfinite(openings.prices[self._panel.dearer]).any():
            for family, layer, *_ in self._parts:
                for found in layer.plans(FamilyOpenings(openings, family, self._panel.dearer), count, rng):
                    yield found._replace(pairs=family.outward(found.pairs))

    def _for_families(self, edges: Edges, testimony: Testimony) -> Edges:
        if self._family.max() < 0:
            return edges
        dearer, weight = testimony.weight @ self._panel.dearer, edges.weight.copy()
        left, right, finer = edges.left[: len(dearer)], edges.right[: len(dearer)], self._memory[1, 0]
        weight[: len(dearer)] += (
            coarse_weights(left, right, dearer, self._inference.labels, self._family, finer) - dearer
        )
        return edges._replace(weight=weight)

    def _sort(
        self, family: Family, layer: "Layer", testimony: Testimony, hints: Hints | None, lesson: Lesson
    ) -> _Part:
        """Update a family's layer, and let what it teaches replace this layer's lesson."""
        edges, panel, answered = self._edges, self._panel, len(testimony.weight)
        within = np.flatnonzero(family.holds(edges.left, edges.right))
        said = testimony.on(within[within < answered])
        known = len(within) - len(said.weight)
        cheap = np.pad(said.weight @ panel.cheapest, (0, known))
        all_edges = family.edges(edges, within)
        confirmed = np.append(
            said.voices_for_same @ panel.dearer > 1.5, all_edges.confirmed[len(said.weight) :]
        )
        all_edges = all_edges._replace(weight=all_edges.weight - cheap, confirmed=confirmed)
        kept = np.abs(all_edges.weight) > 1e-9
        rows = within[kept]
        own_edges, own = Edges._make(column[kept] for column in all_edges), rows[rows < answered]
        found = layer.update(own_edges, testimony.on(own), panel.without_cheapest(), family.hints(hints))
        lesson.unprompted[own], lesson.heard[own] = found
        return _Part(family, layer, rows, all_edges, cheap)

    def _spliced(self, labels: Ints, of_parts: list[Ints]) -> Ints:
        if not self._parts:
            return labels
        labels = labels.copy()
        for part, finer in zip(self._parts, of_parts, strict=True):
            labels[part.family.members] = labels.max() + 1 + finer
        return renumbered(labels)
