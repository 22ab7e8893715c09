"""Records that were added after the table was prepared. They are kept beside it, and read as outside rows."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from samewise.engine.core.arrays import NO_INTS, Ints
from samewise.engine.priors.pair_prior import Candidates
from samewise.engine.priors.records.candidates import Index, best_of_each
from samewise.engine.priors.records.gathering import followed_by
from samewise.engine.priors.records.outside_rows import Rows, Unknown
from samewise.engine.priors.records.overlap import overlap
from samewise.engine.priors.records.tokens import Bags, Singles

Record = Mapping[str, object]


class Added(NamedTuple):
    """Record `r` is the item that follows the table's by `r`. Adding more makes a new one."""

    records: Sequence[Record] = ()
    sources: Ints = NO_INTS
    keys: Bags | None = None
    """What each is looked up by, with the tokens that the table lacks numbered as in `unknown`."""
    unknown: Unknown | None = None
    lookup: Index | None = None
    candidates: Candidates = Candidates(NO_INTS, NO_INTS, np.zeros(0))
    """Pairs of items, whose `left` is an added one."""

    def extended(self, records: Sequence[Record], sources: Ints, rows: Rows) -> "Added":
        """Append records, whose `rows` were numbered on from `unknown`."""
        keys = rows.keys if self.keys is None else self._followed_by(np.arange(len(self.records)), rows.keys)
        records, sources = [*self.records, *records], np.append(self.sources, sources)
        return Added(records, sources, keys, rows.unknown, Index(keys), self.candidates)

    def resembling(self, keys: Bags, horizons: Singles, count: int) -> tuple[Ints, Ints]:
        """Pair some `keys`, by their place, with up to `count` records each.

        Among a few records even the nearest may be strangers, so they must be as near as the table's
        neighbours are, whose `horizons` these are.
        """
        if self.lookup is None:
            return NO_INTS, NO_INTS
        begin, shortlist = self.lookup.shortlist(keys)
        own, right = np.unique(shortlist, return_inverse=True)
        left = np.arange(len(begin) - 1).repeat(np.diff(begin))
        cosine = overlap(self._followed_by(own, keys), len(own) + left, right).cosine
        least = np.quantile(horizons[:: 1 + len(horizons) // 1000], 0.05)
        near = best_of_each(begin, cosine, count)[0] & (cosine >= least)
        return left[near], shortlist[near]

    def _followed_by(self, chosen: Ints, keys: Bags) -> Bags:
        assert self.keys is not None
        return followed_by(self.keys, chosen, keys)


NONE_ADDED = Added()
