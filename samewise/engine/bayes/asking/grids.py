"""Choosing grids for what each tells as a whole.

A screen shows one item. It can stand for its cluster before several groups that may belong there, or be in
doubt itself and meet several clusters, or both. Answers that bear on the same group overlap, and count less.
"""

import heapq

import numpy as np

from samewise.engine.bayes.asking.grid_questions import GridQuestions, Questions
from samewise.engine.bayes.asking.planning import Supply, promise_of, prospects_of, representatives_of
from samewise.engine.bayes.belief.beliefs import Beliefs
from samewise.engine.core.arrays import NO_INTS, Floats, Ints, among, best_first
from samewise.engine.core.grids import Grid, GridRequest
from samewise.engine.core.openings import Openings
from samewise.engine.core.pairs import items_of, pair_of, pairs_of

# Factors on a question for each other one on its screen that tests the same group, and that asks the same.
_SAME_GROUP, _SAME_QUESTION = 0.8, 0.25
# How many members are tried as the shared item, and how many questions for each place.
_MEMBERS, _QUESTIONS_A_PLACE = 8, 2
_SPARE_GROUPS, _SPARE_SUBJECTS = 200, 6
_USED_UP = 0.05
# An item that has had a screen gives way to others, so that no cluster hangs on one.
_ROTATION = 0.9


class GridPlanner:
    """Builds one oracle's grids one after another, each given those before."""

    def __init__(
        self,
        beliefs: Beliefs,
        supply: Supply,
        oracle: int,
        request: GridRequest,
        openings: Openings,
        rng: np.random.Generator,
    ) -> None:
        freshness = (supply.freshness * openings.oracles_allowed(supply.pairs))[:, [oracle]]
        supply = Supply(supply.information[[oracle]], supply.pairs, freshness)
        prospects, table = prospects_of(beliefs, freshness[:, 0]), supply.information[0]
        promise = promise_of(beliefs, prospects, table)
        self._groups, self._oracle, self._openings, self._rng = beliefs.groups, oracle, openings, rng
        self._items = representatives_of(beliefs, supply, openings, rng)
        self._questions = GridQuestions(beliefs.groups, prospects, table)
        self._taken = set(request.required.pairs.tolist())
        for ends in np.column_stack(items_of(openings.out)).tolist():
            self._questions.note(*sorted(ends, key=prospects.confidence.__getitem__))
        considered = self._questions.consider(promise, 3 * request.pair_count + _SPARE_GROUPS, rng)
        most = 2 * request.pair_count // request.size + _SPARE_SUBJECTS
        sought = best_first(self._questions.demand(), 2 * most, rng)
        subjects = np.unique(np.concatenate([sought, prospects.by_mass[: 2 * most], considered[:most]]))
        self._heap = [(-np.inf, subject) for subject in subjects.tolist()]

    def best(self, size: int, previous: int) -> Grid | None:
        """Build the most valuable grid whose item is not `previous`, if any is worth something."""
        heap, groups, deferred, grid = self._heap, self._groups, [], None
        while heap and grid is None:
            _, subject = entry = heapq.heappop(heap)
            if groups.size[subject] == 1 and groups.order[groups.first[subject]] == previous:
                deferred.append(entry)
                continue
            questions = self._questions.around(subject, _QUESTIONS_A_PLACE * size)
            worth = _worth(questions, subject, size)
            # Values only fall, so one that still leads the others' old values is the best.
            if not heap or worth >= -0.95 * heap[0][0]:
                members = self._members(np.array([subject]), _MEMBERS)[0]
                grid = self._build(subject, questions, members[members != previous], size, NO_INTS)
                if grid is None:
                    continue
            heapq.heappush(heap, (-worth, subject))
        for entry in deferred:
            heapq.heappush(heap, entry)
        return grid

    def including(self, pair: int, size: int, previous: int) -> Grid:
        """Build the better of the two grids that hold `pair`, one of the request's required ones."""
        groups, options = self._groups, []
        ends = np.concatenate(items_of(np.array([pair]))).tolist()
        for item in (end for end in ends if end != previous):
            own = int(groups.labels[item])
            subject = own if groups.size[own] == 1 else groups.first_item + item
            questions = self._questions.around(subject, _QUESTIONS_A_PLACE * size)
            trusted = np.where(questions.group == subject, 1, min(self._items.typicality[item], 1))
            worth = _worth(questions._replace(value=questions.value * trusted), subject, size)
            options.append((worth, item, subject, questions))
        _, item, subject, questions = max(options, key=lambda option: option[:2])
        given = np.array([pair])
        grid = self._build(subject, questions, np.array([item]), size, given)
        assert grid is not None
        return grid

    def _build(
        self, subject: int, questions: Questions, members: Ints, size: int, given: Ints
    ) -> Grid | None:
        """Choose the shared item among `members`, and then the candidates one by one."""
        if not len(members):
            return None
        candidates, leaving = self._members(questions.shown, size), questions.group == subject
        fresh, typicality, sizes = (
            self._freshness(members, candidates),
            self._items.typicality,
            self._groups.size,
        )
        for row in np.flatnonzero(fresh.max(axis=(0, 2)) < _USED_UP):
            self._questions.give_up(int(questions.group[row]), int(questions.cluster[row]))
        # An item stands for a larger group as far as it is surely in its cluster.
        near = np.where(leaving & (sizes[subject] == 1), 1, typicality[members, None])
        far = np.where(sizes[questions.shown, None] == 1, 1, typicality[candidates])
        values = fresh * near[..., None] * far * questions.value[:, None]
        choice = int(np.sort(values.max(axis=2))[:, -size:].sum(axis=1).argmax())
        item, values, pairs = int(members[choice]), values[choice], given.tolist()
        while len(pairs) < size and values.max() > 0:
            row, column = np.unravel_index(values.argmax(), values.shape)
            candidate, group = int(candidates[row, column]), int(questions.group[row])
            values[candidates == candidate] = 0
            if (pair := pair_of(item, candidate)) in self._taken:
                continue
            pairs.append(pair)
            self._taken.add(pair)
            ends = (item, candidate) if leaving[row] else (candidate, item)
            for tested in self._questions.note(*ends, int(self._groups.size[group])):
                again = np.where(questions.cluster == questions.cluster[row], _SAME_QUESTION, _SAME_GROUP)
                values *= np.where(questions.group == tested, again, 1)[:, None]
        typicality[item] *= _ROTATION
        return Grid(item, self._rng.permutation(pairs), self._oracle) if pairs else None

    def _members(self, of: Ints, count: int) -> Ints:
        """List `count` members of each group: all of a small one, and of a large cluster mostly sure ones."""
        groups, places = self._groups, np.arange(count)
        size, first = groups.size[of, None], groups.first[of, None]
        drawn = (size * self._rng.random((len(of), count)) ** 2).astype(np.int64)
        at = first + np.where(size <= count, places % size, drawn)
        return np.where(of[:, None] < groups.cluster_count, self._items.order[at], groups.order[at])

    def _freshness(self, members: Ints, candidates: Ints) -> Floats:
        """Say what one more answer is worth, by member, question and candidate, compared with a first."""
        items, shared = self._items, members[:, None, None]
        pairs = pairs_of(shared, candidates).ravel()
        distinct = (shared != candidates).ravel()
        fresh = np.zeros(len(pairs))
        fresh[distinct] = self._openings.allows(pairs[distinct]) / self._openings.cost_of(pairs[distinct])
        worn = among(pairs, items.worn)
        fresh[worn] *= items.freshness[np.searchsorted(items.worn, pairs[worn]), 0]
        return fresh.reshape(len(members), *candidates.shape)


def _worth(questions: Questions, subject: int, size: int) -> float:
    """Estimate what the best `size` of the questions tell together."""
    leaving = np.sort(questions.value[questions.group == subject])[::-1]
    overlapping = leaving * _SAME_GROUP ** np.arange(len(leaving))
    return float(np.sort(np.append(questions.value[questions.group != subject], overlapping))[-size:].sum())
