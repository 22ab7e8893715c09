"""The pair model as one round left it. It never changes, so it can be read while the next round runs."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from samewise.engine.core.arrays import Floats, Ints
from samewise.engine.priors.records.added import NONE_ADDED, Added
from samewise.engine.priors.records.context import Ranking, context_of
from samewise.engine.priors.records.features import Features
from samewise.engine.priors.records.learning import chance_of
from samewise.engine.priors.records.measuring import RowPairs
from samewise.engine.priors.records.outside_rows import OutsideRows
from samewise.engine.priors.records.pool import Pool
from samewise.engine.priors.records.shape import Shape
from samewise.engine.priors.records.tokens import Singles

_DIGITS = 4
# The pairs of one cluster are much alike, so half of what is learnt from this many holds only for them.
_CLUSTERS_TO_GENERALISE = 25


class Sweep(NamedTuple):
    """The ranking that the context is read from, and the weights on the measures."""

    ranking: Ranking
    weights: Floats


@dataclass(frozen=True)
class FieldFit:
    """What the fields say, after learning from `answers` answered pairs."""

    pool: Pool
    outside: OutsideRows
    features: Features
    sweeps: tuple[Sweep, Sweep]
    scores: Singles
    """Of the pool's candidates."""
    answers: int
    added: Added = NONE_ADDED

    @property
    def horizons(self) -> Singles:
        """See `Neighbours.horizon`."""
        return self.pool.measurer.comparer.horizon

    def measure(self, left: Ints, right: Ints) -> RowPairs:
        """Measure any pairs of the table's items."""
        pool = self.pool
        pairs = pool.measurer.measure(pool.table.row_of[left], pool.table.row_of[right])
        return pairs._replace(start=pool.start_of(pairs))

    def score(self, pairs: RowPairs) -> Singles:
        """Score pairs of the table's rows as the round did."""
        scores = pairs.start
        for ranking, weights in self.sweeps:
            scores = self.features.scores(
                weights, pairs, context_of(ranking, pairs.left, pairs.right, scores)
            )
        return scores

    def candidates_of(self, items: Ints) -> tuple[Ints, Ints, Singles]:
        """List the candidate pairs that hold any of `items`, with the chance of each."""
        pool, added = self.pool, self.added.candidates
        chosen = np.zeros(len(pool.table.row_of) + len(self.added.records), np.bool_)
        chosen[items] = True
        found = np.flatnonzero(chosen[pool.left] | chosen[pool.right])
        more = chosen[added.left] | chosen[added.right]
        return (
            np.append(pool.left[found], added.left[more]),
            np.append(pool.right[found], added.right[more]),
            np.append(chance_of(self.scores[pool.origin[found]]), added.chance[more].astype(np.float32)),
        )

    def to_json(self, labels: Ints) -> dict[str, Any]:
        """Give what `Saved` reads: numbers, and the names of fields and sources. `labels` are by item."""
        pool, features, sizes = self.pool, self.features, np.bincount(labels)
        relations, shapes = pool.table.relation_names, np.array(pool.shape).T.tolist()
        clusters = np.count_nonzero(sizes)
        kept = clusters / (clusters + _CLUSTERS_TO_GENERALISE)
        weights = [
            kept * sweep.weights + (1 - kept) * before
            for sweep, before in zip(self.sweeps, (features.first, features.second), strict=True)
        ]
        covered = np.count_nonzero(labels[pool.left] == labels[pool.right])
        return {
            "fields": [column.name for column in pool.table.columns],
            "answers": pool.saved.answers + self.answers,
            "coverage": round(float((covered + 1) / ((sizes * (sizes - 1)).sum() / 2 + 1)), _DIGITS),
            "start": {"score": dict(pool.saved.start.score), "start": dict(pool.saved.start.start)},
            "shapes": {
                relations[at]: dict(zip(Shape._fields, shapes[at], strict=True))
                for at in np.unique(pool.near.relation).tolist()
            },
            "weights": [
                dict(zip(features.names, each.round(_DIGITS).tolist(), strict=True)) for each in weights
            ],
        }
