"""The prior from text fields: a start that needs no answers, corrected by those that come."""

import numpy as np
from scipy.special import expit

from samewise.engine.arrays import Floats, Ints
from samewise.engine.method import Progress
from samewise.engine.pairs import pair_count
from samewise.engine.priors.hints import Hints
from samewise.engine.priors.text.features import ONE, OUTSIDE, START
from samewise.engine.priors.text.learning import fit
from samewise.engine.priors.text.pool import Pool
from samewise.engine.priors.text.table import Table

_MOST_ANSWERED = 4000
# Before any answer, at most this share of the matches is thought to lie outside the candidates.
_MISSED = 0.02
_NEGLIGIBLE, _SUREST = 1e-3, 1 - 1e-6
_LEAST_ANSWERED, _LEAST_OUTSIDE, _MOSTLY_WRONG = 40, 20, -0.8


class TextPrior:
    """A `Prior` for two or more items with fields."""

    def __init__(self, table: Table, progress: Progress) -> None:
        self._pool = pool = Pool(table, progress)
        expected = expit(pool.near[:, START])[pool.origin].sum() + 1
        extrapolated = expit(pool.far[:, START]).sum() * pool.far_weight + 1e-9
        self._hypotheses = pool.features.hypotheses(min(0, np.log(_MISSED * expected / extrapolated)))

    def hints(self, left: Ints, right: Ints, weight: Floats, labels: Ints) -> Hints | None:
        """Refit the pair model, and apply it to the candidates."""
        pool, step = self._pool, 1 + len(left) // _MOST_ANSWERED
        answered = pool.describe(left[::step], right[::step])
        *useful, useless = (fit(hypothesis, answered, weight[::step]) for hypothesis in self._hypotheses)
        best = max(useful, key=lambda each: each.evidence)
        tested = useless.coefficients[ONE] < _MOSTLY_WRONG or answered[:, OUTSIDE].sum() >= _LEAST_OUTSIDE
        if len(left) >= _LEAST_ANSWERED and tested and useless.evidence > best.evidence:
            return None
        coefficients = best.coefficients.astype(np.float32)
        chance = expit(pool.near @ coefficients)[pool.origin]
        likely = chance > _NEGLIGIBLE
        missed = chance[~likely].sum() + expit(pool.far @ coefficients).sum() * pool.far_weight
        background = max(float(missed / max(pair_count(len(labels)) - likely.sum(), 1)), 1e-15)
        chance = np.minimum(chance[likely].astype(np.float64), _SUREST)
        return Hints(pool.left[likely], pool.right[likely], chance, pool.reach, background)
