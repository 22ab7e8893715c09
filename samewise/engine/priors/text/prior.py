"""The prior from text fields: a start that needs no answers, corrected by those that come."""

import numpy as np
from scipy.special import expit

from samewise.engine.arrays import Floats, Ints, among, first_of_each
from samewise.engine.method import Progress
from samewise.engine.pairs import pair_count, pairs_of
from samewise.engine.priors.hints import Hints
from samewise.engine.priors.text.features import START
from samewise.engine.priors.text.learning import Remote
from samewise.engine.priors.text.pool import Pool
from samewise.engine.priors.text.table import Table
from samewise.engine.priors.text.verdict import verdict_on

_MOST_ANSWERED = 4000
_LEAST_PROBES, _ITEMS_A_PROBE, _MOST_FIRST_PROBES, _MOST_PROBES = 12, 100, 30, 100
_GOLDEN = 0.618034
# At most this share of duplicates is thought to lie outside the candidates: before any answer, and ever.
_MISSED, _MOST_MISSED = 0.02, 0.08
_REMOTE_ODDS, _REMOTE_DRAWS = -5.0, 400
_NEGLIGIBLE, _SUREST = 1e-3, 1 - 1e-6
# The fields are suspected, and then given up, once the log-odds that they are useless pass these.
_SUSPECT, _USELESS = -7.0, -1.0
_CAUTION, _LEAST_FLOOR = 2.0, 2e-3
# Until this many probes have given the fields their chance, giving up takes firmer evidence.
_PROBES_TO_GIVE_UP, _PROVEN = 40, 6.0


class TextPrior:
    """A `Prior` for two or more items with fields."""

    def __init__(self, table: Table, progress: Progress) -> None:
        self._pool = pool = Pool(table, progress)
        expected = float(expit(pool.near[:, START])[pool.origin].sum()) + 1
        extrapolated = expit(pool.far[:, START]).sum() * pool.far_weight + 1e-9
        self._hypotheses = pool.features.hypotheses(min(0, np.log(_MISSED * expected / extrapolated)))
        self._probes, self._remote = _probes(pool), _remote(pool)
        self._first_probes = int(np.clip(pool.count // _ITEMS_A_PROBE, _LEAST_PROBES, _MOST_FIRST_PROBES))

    def hints(self, left: Ints, right: Ints, weight: Floats, labels: Ints) -> Hints | None:
        """Refit the pair model, and apply it to the candidates."""
        pool, step = self._pool, 1 + len(left) // _MOST_ANSWERED
        answered = pool.describe(left[::step], right[::step])
        verdict = verdict_on(self._hypotheses, answered, weight[::step], self._remote)
        suspicion = verdict.suspicion
        unasked = ~among(self._probes, np.sort(pairs_of(left, right)))
        if suspicion > (_PROVEN if unasked[:_PROBES_TO_GIVE_UP].any() else _USELESS):
            return None
        # While the fields may be useless, any pair may match.
        suspect = suspicion > _SUSPECT and len(left) >= min(_LEAST_PROBES, pool.count)
        floor = suspect * max(float(expit(suspicion + _CAUTION)) * verdict.blind_chance, _LEAST_FLOOR)
        coefficients = verdict.coefficients.astype(np.float32)
        chance = expit(pool.near @ coefficients)[pool.origin]
        likely = chance > _NEGLIGIBLE
        outside = expit(pool.far @ coefficients).sum() * pool.far_weight
        missed = chance[~likely].sum() + min(
            outside, np.inf if verdict.loose else _MOST_MISSED * chance.sum()
        )
        due = self._first_probes + suspect * len(left) // 2
        return Hints(
            pool.left[likely],
            pool.right[likely],
            np.minimum(chance[likely].astype(np.float64), _SUREST),
            pool.reach,
            background=max(float(missed / max(pair_count(len(labels)) - likely.sum(), 1)), floor, 1e-15),
            probes=self._probes[:due][unasked[:due]],
        )


def _probes(pool: Pool) -> Ints:
    """Spread questions from the likeliest candidate down to the doubtful ones, however few are taken."""
    start = pool.near[pool.origin, START]
    likely = min(max(int((start > 0).sum()), _MOST_PROBES // 2), len(start))
    ranks = (likely * (np.arange(_MOST_PROBES) * _GOLDEN % 1) ** 2).astype(np.int64)
    ranks = ranks[first_of_each(ranks)]
    chosen = np.argsort(-start, kind="stable")[ranks[ranks < likely]]
    return pairs_of(pool.left[chosen], pool.right[chosen])


def _remote(pool: Pool) -> Remote:
    """Sample the unlikely candidates and the other pairs, the less unlikely ones more densely."""
    low = np.flatnonzero(pool.near[:, START] < _REMOTE_ODDS)
    step = 1 + len(low) // (10 * _REMOTE_DRAWS)
    features = np.vstack([pool.near[low[::step]], pool.far]).astype(np.float64)
    pairs = np.append(step * np.bincount(pool.origin)[low[::step]], np.full(len(pool.far), pool.far_weight))
    importance = pairs * np.exp(np.minimum(features[:, START], _REMOTE_ODDS) / 2)
    chance = np.minimum(_REMOTE_DRAWS * importance / (importance.sum() + 1e-300), 1)
    drawn = np.random.default_rng(0).random(len(chance)) < chance
    return Remote(features[drawn], pairs[drawn] / chance[drawn])
