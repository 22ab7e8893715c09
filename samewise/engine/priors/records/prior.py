"""The prior from fields: a start that needs no answers, corrected by those that come."""

import numpy as np
from scipy.special import expit

from samewise.engine.core.arrays import Bools, Floats, Ints, among
from samewise.engine.core.method import Items
from samewise.engine.core.pairs import pair_count, pairs_of
from samewise.engine.priors.pair_prior import PairPrior
from samewise.engine.priors.records.comparison import Likeness
from samewise.engine.priors.records.large_clusters import checks_between_large
from samewise.engine.priors.records.learning import chance_of
from samewise.engine.priors.records.pair_model import PairModel
from samewise.engine.priors.records.pool import Pool
from samewise.engine.priors.records.probes import Probes
from samewise.engine.priors.records.table import Table
from samewise.engine.priors.records.tokens import Singles
from samewise.engine.priors.records.trust import trust_of

_MOST_ANSWERED = 4000
# Matches thin out with distance: there are at most this many outside for each among the farther candidates.
_OUTSIDE_FOR_EACH_FAR = 3
# Of the matches outside the candidates, about this share is not joined through other rows.
_UNLINKED = 0.25
_NEGLIGIBLE, _LEAST_KEPT, _SUREST = 0.02, 20_000, 1 - 1e-6
# The model counts as half checked after this many answers. Unchecked, its scores are softened by this share.
_ANSWERS_TO_CHECK, _FIRST_SOFTENING = 100, 0.33
# Once checked it joins a little below even odds, as suits pairwise F1. Before, a wrong merge costs more.
_LEAN = 0.5
_SURPRISE, _SURPRISE_SCALE, _SURPRISE_SIZE = 0.1, 3.0, 8
# Suspect fields are poor judges of an annotator, and would put the matches that refute them down to noise.
_SUSPECT_SOFTENING = 2


class RecordPrior:
    """A `Prior` for two or more items with fields."""

    def __init__(self, table: Table, items: Items) -> None:
        self._pool = pool = Pool(table, items.progress, items.model)
        self._model, self._probes = PairModel(pool, items.on_field_fit), Probes(pool)
        closeness = Likeness(*pool.near.likeness).closeness[pool.origin]
        self._usual_closeness = np.median(np.append(closeness, 0))
        self._farther = closeness < self._usual_closeness

    def fit(self, left: Ints, right: Ints, weight: Floats, labels: Ints) -> PairPrior:
        """Refit the pair model, apply it to the candidates, and say what should be asked to test it."""
        pool, used = self._pool, np.flatnonzero(weight)[:: 1 + len(left) // _MOST_ANSWERED]
        answered, heard = pool.describe(left[used], right[used]), weight[used]
        scores, own_pull, log_evidence, width = self._model.learn(
            answered, heard, pool.on_candidates(left, right, weight), labels
        )
        done, unlike = (
            np.sort(pairs_of(left, right)),
            Likeness(*answered.likeness).closeness <= self._usual_closeness,
        )
        trust = trust_of(heard, unlike, log_evidence, self._probes.probed(done))

        learnt_from = len(left) + pool.saved.answers
        checked = learnt_from / (learnt_from + _ANSWERS_TO_CHECK)
        # An answer is added to its pair's odds later, and judged by them, so they must not hold it already.
        cavity = scores.near - pool.on_candidates(left[used], right[used], own_pull)
        by_row = chance_of(cavity / (1 + _FIRST_SOFTENING * (1 - checked)))
        chance = by_row[pool.origin] + _surprise(pool, scores.near, labels) * (1 - by_row[pool.origin])
        kept = _worth_keeping(chance, max(len(labels), _LEAST_KEPT))
        background = trust.share * self._background(chance, kept, scores.far)

        checks = self._probes.checks(by_row, pool.find(left, right), weight)
        probes = self._probes.sample(chance, done, trust.suspicion, checks)
        repeats = self._probes.repeats(pairs_of(left, right)[used[unlike & (heard > 0)]], trust.suspicion)
        checks = np.append(checks_between_large(pool, labels, left, right), checks)
        return PairPrior(
            pool.left[kept],
            pool.right[kept],
            np.minimum(trust.share * chance[kept], _SUREST),
            pool.reach * pool.saved.reach,
            background=max(background + (1 - trust.share) * trust.blind_chance, 1e-15),
            unlinked=_UNLINKED,
            overconfidence=(1 + width.others) / 2 * (1 + _SUSPECT_SOFTENING * trust.suspicion * trust.share),
            lean=_LEAN * checked,
            trust=trust.share,
            probes=np.append(repeats, probes[~among(probes, done)]),
            checks=checks[~among(checks, done)],
        )

    def _background(self, chance: Floats, kept: Bools, far_scores: Singles) -> float:
        """Give the mean chance of all pairs but the candidates that are `kept`."""
        extrapolated = chance_of(far_scores).sum() * self._pool.far_weight
        outside = min(extrapolated, _OUTSIDE_FOR_EACH_FAR * chance[self._farther].sum())
        others = pair_count(len(self._pool.table.row_of)) - kept.sum()
        return float((chance[~kept].sum() + outside) / max(others, 1))


def _surprise(pool: Pool, scores: Singles, labels: Ints) -> Floats:
    """Give each candidate the chance that its two clusters are one, in a way that the fields do not show.

    The model errs alike on all the pairs of two clusters, so large ones never get sure enough to go unasked.
    """
    one, other, sizes = labels[pool.left], labels[pool.right], np.bincount(labels)
    smaller = np.minimum(sizes[one], sizes[other]) * (one != other)
    largeness = np.maximum(smaller - 2, 0) / (smaller + _SURPRISE_SIZE)
    chances: Floats = _SURPRISE * largeness * expit(scores / _SURPRISE_SCALE)[pool.origin]
    return chances


def _worth_keeping(chance: Floats, least: int) -> Bools:
    """Mark the pairs that may match, and enough others that there is always something to ask."""
    last = np.partition(chance, -least)[-least] if least < len(chance) else 0
    return chance > min(last, _NEGLIGIBLE)
