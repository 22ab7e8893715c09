"""The best questions of a full fit, kept at hand and amended wherever a neighbourhood is regrouped."""

from collections.abc import Iterator
from copy import copy

import numpy as np

from samewise.engine.bayes.asking.planning import Plan, plan
from samewise.engine.bayes.local.neighbourhood import Neighbourhood
from samewise.engine.bayes.oracles.family import FamilyOpenings
from samewise.engine.bayes.posterior import Posterior
from samewise.engine.core.arrays import NO_INTS, Bools, Ints, among
from samewise.engine.core.openings import Openings
from samewise.engine.core.pairs import items_of

# An answer outdates about this many questions beside its own.
_OUTDATED_AN_ANSWER = 2
_QUESTIONS_A_CLUSTER = 2
_NO_PLAN = Plan(NO_INTS, NO_INTS, np.zeros(0))


class Reserve:
    """Questions are planned only once someone asks."""

    def __init__(self, whole: Posterior, answers: int) -> None:
        """It is to last for about so many `answers`."""
        self._whole, self._answers = whole, answers
        self._revised = np.zeros(len(whole.labels), np.bool_)
        self._unplanned: list[tuple[Neighbourhood, Posterior]] = []
        self._of_whole = self._of_parts = _NO_PLAN
        self._planned = 0

    def add(self, count: int) -> None:
        """Make room for more items, of which the full fit knows nothing."""
        self._revised = np.append(self._revised, np.ones(count, np.bool_))

    def amend(self, neighbourhood: Neighbourhood, part: Posterior) -> None:
        """Let `part` speak for the touched clusters from now on."""
        self._revised[neighbourhood.family.members[neighbourhood.touched]] = True
        self._unplanned.append((neighbourhood, part))

    def is_revised(self, pairs: Ints) -> Bools:
        """Tell of which pairs the full fit's beliefs are out of date."""
        left, right = items_of(pairs)
        return self._revised[left] | self._revised[right]

    def plans(self, openings: Openings, count: int, rng: np.random.Generator) -> Iterator[Plan]:
        """Offer the `count` most valuable questions that are open."""
        shared = _for_anyone(openings)
        while self._unplanned:
            self._plan_part(*self._unplanned.pop(0), shared, rng)
        if len(self._still_open(self._of_whole, openings).pairs) < count and not self._is_drained:
            wanted = (1 + _OUTDATED_AN_ANSWER) * self._answers + 2 * (count + len(openings.out))
            self._planned = max(wanted, 2 * self._planned)
            self._of_whole = plan(self._whole.beliefs, self._whole.supply, shared, self._planned, rng)
        parts = _only(self._of_parts, openings.allows(self._of_parts.pairs))
        offered = _joined(self._still_open(self._of_whole, openings), parts)
        yield _only(
            offered, np.argsort(-offered.worth / openings.cost_of(offered.pairs), kind="stable")[:count]
        )

    @property
    def _is_drained(self) -> bool:
        return len(self._of_whole.pairs) < self._planned

    def _still_open(self, questions: Plan, openings: Openings) -> Plan:
        return _only(questions, openings.allows(questions.pairs) & ~self.is_revised(questions.pairs))

    def _plan_part(
        self, neighbourhood: Neighbourhood, part: Posterior, openings: Openings, rng: np.random.Generator
    ) -> None:
        family, touched = neighbourhood.family, neighbourhood.family.members[neighbourhood.touched]

        def touches(questions: Plan) -> Bools:
            left, right = items_of(questions.pairs)
            return among(left, touched) | among(right, touched)

        within = FamilyOpenings(openings, family, np.isfinite(openings.prices))
        count = _QUESTIONS_A_CLUSTER * part.beliefs.groups.cluster_count
        fresh = plan(part.beliefs, part.supply, within, count, rng)
        fresh = fresh._replace(pairs=family.outward(fresh.pairs))
        self._of_parts = _joined(
            _only(self._of_parts, ~touches(self._of_parts)), _only(fresh, touches(fresh))
        )


def _for_anyone(openings: Openings) -> Openings:
    """Open the pairs that are closed only for now, or for one annotator."""
    shared = copy(openings)
    shared.closed = np.setdiff1d(openings.closed, openings.withheld)
    shared.out = shared.withheld = NO_INTS
    return shared


def _only(questions: Plan, kept: Ints | Bools) -> Plan:
    return Plan._make(column[kept] for column in questions)


def _joined(*plans: Plan) -> Plan:
    return Plan._make(map(np.concatenate, zip(*plans, strict=True)))
