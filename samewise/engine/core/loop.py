"""The paper's Algorithm 1 on item indices: fit the evidence, then select pairs."""

from collections.abc import Iterator
from contextlib import contextmanager
from time import perf_counter

import numpy as np

from samewise.engine.core.arrays import NO_INTS, Bools, Floats, Ints, first_of_each, renumbered
from samewise.engine.core.cluster_ids import ClusterIds
from samewise.engine.core.constraints import Constraints
from samewise.engine.core.evidence import Evidence
from samewise.engine.core.gold import gold_due, with_gold
from samewise.engine.core.grids import Grid, GridMethod, GridRequest, gathered
from samewise.engine.core.method import Estimate, Method, Options, Selection
from samewise.engine.core.openings import Openings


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

    method: Method
    constraints: Constraints

    def __init__(self, evidence: Evidence) -> None:
        """`use` and `constrain` must follow before the first `fit`."""
        self.evidence = evidence
        self.ids = ClusterIds()
        self.labels = NO_INTS
        self.quiet_answers = 0
        """How many of the latest answers left the clusters unchanged."""
        self._answers_seen = 0
        self._options = Options()
        self._fitted_version: int | None = None
        self._held_version: int | None = None

    def use(self, method: Method, item_count: int, seed: int) -> None:
        """Go on from the present clustering with this method."""
        self.method, self.item_count, self._seed = method, item_count, seed
        self._fitted_version = self._held_version = None
        # Seeding by the evidence too keeps a rebuilt loop from drawing its first pairs all over again.
        self._rng = np.random.default_rng([seed, self.evidence.version, item_count])

    def grow(self, item_count: int) -> None:
        """Go on with the same method, which has taken more items. `constrain` must follow."""
        self.item_count = item_count

    def constrain(self, constraints: Constraints) -> None:
        """Make these hold in every clustering from now on."""
        self.constraints, self._fitted_version = constraints, None
        self._held_version = None
        self.evidence.together, self.evidence.apart = constraints.together, constraints.apart

    def resume(
        self, ids: ClusterIds, quiet_answers: int, memory: int = 0, *, unchanged: bool = False
    ) -> None:
        """Go on from a clustering that another loop found. It stands while the evidence is `unchanged`."""
        self.ids, self.quiet_answers = ids, quiet_answers
        self._answers_seen = len(self.evidence.answers.row)
        self.use(self.method, self.item_count, self._seed)
        # A fit from scratch takes another path, and might place a doubtful item otherwise for no reason.
        self._held_version = self.evidence.version if unchanged else None
        if memory:
            self.method.recall(memory, ids.labels(self.item_count) if unchanged else None)

    def fit(self, options: Options) -> None:
        """Bring `labels` and `ids` up to date."""
        if (self._fitted_version, self._options) == (self.evidence.version, options) or not self.item_count:
            return
        self._options = options
        self.evidence.expect_oracles(len(options.prices))
        previous = self.ids.labels(self.item_count)
        found = renumbered(self.method.fit(previous, self._options, self._rng))
        if previous is not None and self._held_version == self.evidence.version:
            found, self._held_version = previous, None
        self.labels = self.constraints.enforce(found, self.evidence.pairs, self.method.confidence)
        self._fitted_version = self.evidence.version
        in_force = self.evidence.answers.in_force
        new_answers, self._answers_seen = int(in_force[self._answers_seen :].sum()), len(in_force)
        self.quiet_answers = 0 if self.ids.update(self.labels) else self.quiet_answers + new_answers

    def catch_up(self) -> None:
        """Let the next `fit` do any work that the method put off, since no more answers are coming."""
        if self.item_count and self.method.catch_up():
            self._fitted_version = None

    def confidence(self) -> Floats:
        """Say how sure each item's place is. A corrected item's is certain."""
        confidence = np.array(self.method.confidence(self.labels) if self.item_count else [], np.float64)
        confidence[self.constraints.corrected] = 1
        return confidence

    def estimate(self) -> Estimate:
        """Return the method's judgement of the last fit."""
        return self.method.estimate() if self.item_count else Estimate()

    def memory(self) -> int:
        """Return what `resume` needs of the method."""
        return self.method.memory() if self.item_count else 0

    def select(self, count: int, openings: Openings, gold_share: float) -> Selection:
        """Return `count` distinct pairs, or all that are allowed, with about `gold_share` of them gold."""
        chosen, evidence = self._choose(count, openings), self.evidence
        return with_gold(chosen, gold_share, evidence, openings, self._rng) if len(evidence.gold) else chosen

    def select_grids(
        self, count: int, size: int, openings: Openings, gold_share: float, previous: int
    ) -> list[Grid]:
        """Like `select`, in grids of up to `size`. About `gold_share` of the grids hold a gold pair."""
        gold, rng = NO_INTS, self._rng
        if len(self.evidence.gold):
            gold = gold_due(self.evidence, openings, rng)[: rng.binomial(-(-count // size), gold_share)]
        request = GridRequest(count, size, Selection(gold, openings.next_oracles(gold)), previous)
        grids = (
            self.method.select_grids(request, openings, rng) if isinstance(self.method, GridMethod) else []
        )
        taken = np.concatenate([NO_INTS, *(grid.pairs for grid in grids)])
        if len(taken) == count:
            return grids
        if grids:
            request = GridRequest(count - len(taken), size, Selection(NO_INTS, NO_INTS), grids[-1].item)
        openings = openings.without(taken)
        return grids + gathered(
            self._choose(request.pair_count, openings), request, self.item_count, openings, rng
        )

    def answered_by(self, annotator: int) -> Ints:
        """List the pairs on which `annotator` has an answer in force."""
        answers = self.evidence.answers
        theirs: Bools = (answers.annotator == annotator) & answers.in_force
        return self.evidence.pairs.pair[answers.row[theirs]]

    def _choose(self, count: int, openings: Openings) -> Selection:
        """Take the method's choice, and fill up with random pairs."""
        pairs, oracles = self.method.select(count, openings, self._rng)
        kept = np.flatnonzero(openings.oracles_allowed(pairs)[np.arange(len(pairs)), oracles])
        kept = kept[first_of_each(pairs[kept])[:count]]
        if len(kept) == count:
            return Selection(pairs[kept], oracles[kept])
        filler = openings.without(pairs[kept]).sample(count - len(kept), self._rng)
        return Selection(
            np.append(pairs[kept], filler), np.append(oracles[kept], openings.next_oracles(filler))
        )
