"""The paper's Algorithm 1 on item indices: fit the evidence, then select pairs."""

from collections.abc import Iterator
from contextlib import contextmanager
from time import perf_counter

import numpy as np

from samewise.engine.arrays import NO_INTS, Bools, Ints, first_of_each, renumbered
from samewise.engine.cluster_ids import ClusterIds
from samewise.engine.evidence import Evidence
from samewise.engine.method import Estimate, Method, Options, Selection
from samewise.engine.openings import Openings


class Stopwatch:
    """Adds up the seconds spent in each phase."""

    def __init__(self) -> None:
        self.seconds = {"fold": 0.0, "cluster": 0.0, "select": 0.0}

    @contextmanager
    def timing(self, phase: str) -> Iterator[None]:
        """Charge the time that the block takes to `phase`."""
        began = perf_counter()
        yield
        self.seconds[phase] += perf_counter() - began


class Loop:
    """Keeps a method's clustering up to date with the evidence, refitting only after a change."""

    def __init__(
        self, evidence: Evidence, method: Method, item_count: int, options: Options, seed: int
    ) -> None:
        self.evidence = evidence
        self.ids = ClusterIds()
        self.labels = NO_INTS
        self.quiet_answers = 0
        """How many of the latest answers left the clusters unchanged."""
        self._answers_seen = 0
        self.reset(method, item_count, options, seed)

    def reset(self, method: Method, item_count: int, options: Options, seed: int) -> None:
        """Go on with these, from the present clustering."""
        self.method, self.item_count, self._options, self._seed = method, item_count, options, seed
        self._fitted_version = -1
        # Seeding by the evidence too keeps a rebuilt loop from drawing its first pairs all over again.
        self._rng = np.random.default_rng([seed, self.evidence.version, item_count])

    def resume(self, ids: ClusterIds, quiet_answers: int) -> None:
        """Go on from a clustering of the present evidence that another loop found."""
        self.ids, self.quiet_answers = ids, quiet_answers
        self._answers_seen = len(self.evidence.answers.row)
        self.reset(self.method, self.item_count, self._options, self._seed)

    def fit(self) -> None:
        """Bring `labels` and `ids` up to date."""
        if self._fitted_version == self.evidence.version or not self.item_count:
            return
        self.labels = renumbered(self.method.fit(self.ids.labels(self.item_count), self._options, self._rng))
        self._fitted_version = self.evidence.version
        in_force = self.evidence.answers.in_force
        new_answers, self._answers_seen = int(in_force[self._answers_seen :].sum()), len(in_force)
        self.quiet_answers = 0 if self.ids.update(self.labels) else self.quiet_answers + new_answers

    def estimate(self) -> Estimate:
        """Return the method's judgement of the last fit."""
        return self.method.estimate() if self.item_count else Estimate()

    def select(self, count: int, openings: Openings) -> Selection:
        """Return `count` distinct allowed pairs, or all there are: the method's choice, then random ones."""
        pairs, oracles = self.method.select(count, openings, self._rng)
        kept = np.flatnonzero(openings.oracles_allowed(pairs)[np.arange(len(pairs)), oracles])
        kept = kept[first_of_each(pairs[kept])[:count]]
        if len(kept) == count:
            return Selection(pairs[kept], oracles[kept])
        filler = openings.without(pairs[kept]).sample(count - len(kept), self._rng)
        return Selection(
            np.append(pairs[kept], filler), np.append(oracles[kept], openings.next_oracles(filler))
        )

    def answered_by(self, annotator: int) -> Ints:
        """List the pairs on which `annotator` has an answer in force."""
        answers = self.evidence.answers
        theirs: Bools = (answers.annotator == annotator) & answers.in_force
        return self.evidence.pairs.pair[answers.row[theirs]]
