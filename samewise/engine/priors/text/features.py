"""The pair model's inputs, and what is believed of their coefficients before any answer."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.special import expit

from samewise.engine.arrays import Bools, Ints
from samewise.engine.priors.text.columns import Singles
from samewise.engine.priors.text.comparing import Comparer, Signs
from samewise.engine.priors.text.learning import Hypothesis

ONE, START, OUTSIDE, IDENTICAL = range(4)
_MOST_FIELDS = 24
_IDENTICAL_ODDS = 2.0
_BLOCK = 50_000
_LINKED = 0.03
_CENTRAL_WIDTH, _LEAST_CENTRAL, _MOST_CENTRAL = 1.5, 30, 3000
_CONTEXT_FEATURES = 4
# How far answers are expected to move the coefficients of: each sign, each feature of the context, and a
# field's similarity, equality and presence.
_SPREADS = (1.0, 0.7, 1.5, 0.7, 0.5)


class Hypotheses(NamedTuple):
    """What the fields may turn out to be worth."""

    duplicates: Hypothesis
    """The start is about right."""
    strict: Hypothesis
    """Only the very closest pairs match, if any do, and a detail can decide."""
    loose: Hypothesis
    """Resemblance counts, but matches are no copies of each other."""
    useless: Hypothesis


class Features:
    """Describes any pair of rows."""

    def __init__(
        self, comparer: Comparer, cut: float, left: Ints, right: Ints, scores: Singles, rows: int
    ) -> None:
        """`left`, `right` and `scores` are the candidates, which give each pair its context."""
        self._comparer, self._cut = comparer, cut
        self._fields = np.argsort(-comparer.telling, kind="stable")[:_MOST_FIELDS]
        self._best = np.full(rows, -20, np.float32)
        np.maximum.at(self._best, left, scores)
        np.maximum.at(self._best, right, scores)
        chance = expit(scores - cut)
        linked = chance > _LINKED
        half = csr_array((chance[linked], (left[linked], right[linked])), shape=(rows, rows))
        self._links = half + half.T
        self._degree = self._links.sum(axis=1)
        # Centred on the doubtful pairs, a coefficient can change without moving the cut.
        self._centre = np.zeros(1, np.float32)
        if len(central := _central(np.abs(scores - cut))):
            self._centre = self.of(left[central], right[central], np.zeros(len(central), np.bool_)).mean(
                axis=0
            )
            self._centre[: IDENTICAL + 1] = 0

    def of(self, left: Ints, right: Ints, outside: Bools) -> Singles:
        """Return one row of features for each pair. `outside` marks those that are no candidates."""
        blocks = [slice(start, start + _BLOCK) for start in range(0, max(len(left), 1), _BLOCK)]
        return np.concatenate([self._block(left[block], right[block], outside[block]) for block in blocks])

    def hypotheses(self, outside_odds: float) -> Hypotheses:
        """State the priors. At first, a pair that is no candidate gets `outside_odds` on top of its score."""
        count = len(self._fields)
        rest = np.repeat(_SPREADS, [len(Signs._fields), _CONTEXT_FEATURES, count, count, count])
        zeros = np.zeros(len(rest))
        return Hypotheses(
            Hypothesis(np.r_[0, 1, outside_odds, 0, zeros], np.r_[2, 0.2, 1, 1, rest], 0.0),
            Hypothesis(np.r_[-4, 1, outside_odds, 0, zeros], np.r_[4, 0.3, 1, 2, 2.5 * rest], -2.0),
            Hypothesis(np.r_[1, 0.6, -2, 0, zeros], np.r_[4, 0.4, 1.5, 2, 1.5 * rest], -5.0),
            Hypothesis(np.r_[-2.5, 0, 0, 0, zeros], np.r_[0.8, 0, 0, 0, zeros], -3.0),
        )

    def _block(self, left: Ints, right: Ints, outside: Bools) -> Singles:
        found = self._comparer.compare(left, right)
        score = found.score
        start = np.where(found.identical, np.maximum(score - self._cut, _IDENTICAL_ODDS), score - self._cut)
        similarity = found.similarity[self._fields]
        present = np.isfinite(similarity)
        columns = [np.ones(len(left)), start, outside, found.identical, *found.signs]
        columns += self._context(left, right, score)
        columns += [*np.where(present, similarity - 0.5, 0), *(similarity > 0.999), *present]
        return np.array(columns, np.float32).T - self._centre

    def _context(self, left: Ints, right: Ints, score: Singles) -> list[Singles]:
        """Count the likely matches that both share and that they do not, and how far their best ones lead."""
        shared = self._links[left].multiply(self._links[right]).sum(axis=1)
        unshared = np.minimum(self._degree[left], self._degree[right]) - expit(score - self._cut) - shared
        leads = [pick(self._best[left], self._best[right]) - score for pick in (np.minimum, np.maximum)]
        return [np.log1p(np.maximum(values, 0)) for values in (shared, unshared, *leads)]


def _central(distance: Singles) -> Ints:
    """Choose the candidates next to the cut, or an even sample of them."""
    close = np.flatnonzero(distance < _CENTRAL_WIDTH)
    if len(close) < _LEAST_CENTRAL:
        return np.sort(np.argsort(distance)[:_LEAST_CENTRAL])
    return close[:: 1 + len(close) // _MOST_CENTRAL]
