"""What is known for certain, and made to hold whatever a method finds: corrections and sources."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from samewise.engine.core.arrays import NO_INTS, Bools, Floats, Ints, among, distinct, renumbered
from samewise.engine.core.evidence import Pairs
from samewise.engine.core.pairs import items_of, pairs_of


class Rule(NamedTuple):
    """`items` belong with `joins` and not with `leaves`."""

    items: Ints
    joins: Ints
    leaves: Ints
    whole_cluster: bool
    """Whether the rest of the items' cluster follows them."""


class Constraints:
    """Rules that do not contradict each other, and sources that hold no duplicates.

    `block` gives items that rules tie together one index; any other item has its own.
    """

    def __init__(self, block: Ints, rules: Sequence[Rule] = (), sources: Ints | None = None) -> None:
        self.corrected = np.concatenate([NO_INTS, *(rule.items for rule in rules)])
        self.is_empty = not rules and sources is None
        self._block, self._rules = block, rules
        self._sources = np.full(len(block), -1) if sources is None else sources
        merged = [np.union1d(rule.items, rule.joins) for rule in rules if rule.whole_cluster]
        stars = [pairs_of(items[:1], items[1:]) for items in merged]
        # A move is left out: a method that weighed it might pull the target to the item instead.
        self.together = distinct(np.concatenate([NO_INTS, *stars]))
        self.apart = distinct(
            np.concatenate([NO_INTS, *(pairs_of(rule.items[:1], rule.leaves) for rule in rules)])
        )
        left, right = items_of(self.apart)
        self._apart_blocks = distinct(pairs_of(block[left], block[right]))

    def decides(self, pairs: Ints) -> Bools:
        """Tell which pairs need no answer."""
        left, right = items_of(pairs)
        one, other, source = self._block[left], self._block[right], self._sources[left]
        same_source = (source >= 0) & (source == self._sources[right])
        decided: Bools = (one == other) | same_source | among(pairs_of(one, other), self._apart_blocks)
        return decided

    def enforce(self, labels: Ints, answers: Pairs, confidence: Callable[[Ints], Floats]) -> Ints:
        """Return `labels`, which are numbered from 0, with as few changes as make everything hold."""
        if self.is_empty:
            return labels
        joined = labels.copy()
        for rule in self._rules:
            if len(rule.joins):
                target = _commonest(joined[rule.joins])
                if rule.whole_cluster:
                    joined[joined == _commonest(joined[rule.items])] = target
                joined[self._block == self._block[rule.joins[0]]] = target
        clashing = np.isin(joined, self._clashing_clusters(joined))
        if clashing.any():
            self._break_up(joined, clashing, answers, confidence(labels))
        return renumbered(joined)

    def _clashing_clusters(self, labels: Ints) -> Ints:
        one, other = items_of(self._apart_blocks)
        sourced = self._sources >= 0
        cells = np.sort(labels[sourced] * len(labels) + self._sources[sourced])
        crowded = cells[1:][cells[1:] == cells[:-1]] // len(labels)
        return np.concatenate([labels[one][labels[one] == labels[other]], crowded])

    def _break_up(self, labels: Ints, clashing: Bools, answers: Pairs, confidence: Floats) -> None:
        """Rebuild each clashing cluster along its strongest answers, then around its largest, surest part."""
        members = np.flatnonzero(clashing)
        parts = _Parts(self._block[members], self._sources[members], items_of(self._apart_blocks))
        inside = clashing[answers.left] & (labels[answers.left] == labels[answers.right])
        rows = np.flatnonzero(inside & (answers.total > 0))
        rows = rows[np.argsort(-answers.total[rows], kind="stable")]
        for one, other in zip(*self._block[[answers.left[rows], answers.right[rows]]].tolist(), strict=True):
            parts.try_join(one, other)
        roots = parts.roots(self._block[members])
        order = np.lexsort(
            (-confidence[members], -np.bincount(roots)[roots], np.isin(members, self.corrected))
        )
        cores: dict[int, int] = {}
        for label, root in zip(labels[members[order]].tolist(), roots[order].tolist(), strict=True):
            parts.try_join(cores.setdefault(label, root), root)
        labels[members] = len(labels) + parts.roots(roots)


class _Parts:
    """Disjoint sets of blocks that refuse a union across a shared source or a rule."""

    def __init__(self, blocks: Ints, sources: Ints, apart: tuple[Ints, Ints]) -> None:
        self._parent: dict[int, int] = {}
        # A part has marks, which are its blocks and its sources (below 0), and marks that it shuns.
        self._marks = {block: {block} for block in blocks.tolist()}
        self._shuns: defaultdict[int, set[int]] = defaultdict(set)
        for block, source in zip(blocks[sources >= 0].tolist(), sources[sources >= 0].tolist(), strict=True):
            self._marks[block].add(-1 - source)
            self._shuns[block].add(-1 - source)
        for one, other in zip(apart[0].tolist(), apart[1].tolist(), strict=True):
            self._shuns[one].add(other)
            self._shuns[other].add(one)

    def roots(self, blocks: Ints) -> Ints:
        return np.array([self._root(block) for block in blocks.tolist()])

    def try_join(self, one: int, other: int) -> None:
        small, large = sorted((self._root(one), self._root(other)), key=lambda root: len(self._marks[root]))
        if small != large and self._shuns[large].isdisjoint(self._marks[small]):
            self._parent[small] = large
            self._marks[large] |= self._marks.pop(small)
            self._shuns[large] |= self._shuns.pop(small, set())

    def _root(self, block: int) -> int:
        while block in self._parent:
            block = self._parent[block]
        return block


def _commonest(labels: Ints) -> int:
    return int(np.bincount(labels).argmax())
