"""Correcting the risks by how their predictions fared against the answers.

When a pair is chosen, the chance that the clustering is wrong about it is noted. The true log-odds are
taken to be those plus a shift, one for missed and one for joined pairs. Since each prediction is made
before its answer, the answers give an unbiased likelihood of the shifts, whatever chose the pairs.
"""

from itertools import islice
from typing import NamedTuple

import numpy as np

from samewise.engine.bayes.accuracy.risks import Risks
from samewise.engine.bayes.likelihood.noise import Noise
from samewise.engine.bayes.odds import chance_of, log_odds_of
from samewise.engine.core.arrays import Bools, Floats, Ints
from samewise.engine.core.evidence import Evidence

SHIFTS = np.linspace(-5, 3, 33)
# The prior on a shift. Answers alone are modelled nearly exactly, and what the items say only roughly.
_SPREAD, _SPREAD_WITH_PAIR_PRIOR = 0.3, 0.7
_CORRELATION = 0.8
# The sample speaks for all pairs. The most valuable questions have a shift that is about this far off.
_SELECTION_OFFSET = 0.6
# The model keeps learning, so a prediction weighs the square of its share of the answers plus this many.
_HEAD_START = 50
_MOST_USED, _MOST_PENDING = 500, 20_000

_BLUR = np.exp(-(((SHIFTS[:, None] - SHIFTS) / _SELECTION_OFFSET) ** 2) / 2)
_BLUR /= _BLUR.sum(axis=1, keepdims=True)


class Shifts(NamedTuple):
    """The posterior of the shifts."""

    mean: Floats
    """For missed pairs, and for joined ones."""
    deviation: float

    def applied_to(self, risks: Risks) -> Risks:
        """Move each risk's log-odds."""
        raised = risks.chance * np.exp(self.mean)[risks.joined.view(np.int8)]
        return risks._replace(chance=raised / (raised + np.maximum(1 - risks.chance, 0)))


class Calibration:
    """Keeps the predictions, and pairs them with their answers."""

    def __init__(self, evidence: Evidence) -> None:
        self._evidence, self._seen = evidence, 0
        self._pending: dict[int, tuple[float, bool, bool]] = {}
        self._answered = np.empty((0, 4))
        """Rows of an answer's number, the predicted log-odds, whether joined, and whether sampled."""
        self._earlier = np.zeros(2), 0

    def start_from(self, mean: Floats) -> None:
        """Take over the shifts of a run that saw the answers so far. They fade as its predictions would."""
        self._earlier = mean, len(self._evidence.answers.row)

    def expect(self, pairs: Ints, chance: Floats, joined: Bools, sampled: Bools) -> None:
        """Note the `chance` that the clustering is wrong about each of the pairs, which are to be asked."""
        predictions = zip(log_odds_of(chance).tolist(), joined.tolist(), sampled.tolist(), strict=True)
        self._pending.update(zip(pairs.tolist(), predictions, strict=True))
        for pair in list(islice(self._pending, max(len(self._pending) - _MOST_PENDING, 0))):
            del self._pending[pair]

    def collect(self) -> None:
        """Look for predicted pairs among the new answers."""
        rows, pending = self._evidence.answers.row, self._pending
        new = enumerate(self._evidence.pairs.pair[rows[self._seen :]].tolist() if pending else [], self._seen)
        found = [(number, *pending.pop(pair)) for number, pair in new if pair in pending]
        self._answered, self._seen = np.vstack([self._answered, *found]), len(rows)

    def shifts(self, noise: Noise, with_pair_prior: bool) -> Shifts:
        """Weigh the shifts on a grid, allowing for each answer's chance of being wrong."""
        weight = np.zeros(self._seen)
        weight[noise.votes.number] = noise.answer_weights()
        missed, joined = (self._log_likelihood(weight, joined) for joined in (False, True))
        spread = _SPREAD_WITH_PAIR_PRIOR if with_pair_prior else _SPREAD
        mean, since = self._earlier
        one, other = (SHIFTS - (mean * self._recency(np.array(since)))[:, None]) / spread
        distance = one[:, None] ** 2 + other**2 - 2 * _CORRELATION * np.outer(one, other)
        log_posterior = missed[:, None] + joined - distance / (2 - 2 * _CORRELATION**2)
        posterior = np.exp(log_posterior - log_posterior.max())
        marginals = np.array([posterior.sum(axis=1), posterior.sum(axis=0)]) / posterior.sum()
        mean = marginals @ SHIFTS
        return Shifts(mean, float(np.sqrt(np.maximum(marginals @ SHIFTS**2 - mean**2, 0)).mean()))

    def _log_likelihood(self, weight: Floats, joined: bool) -> Floats:
        """`weight` is each answer's log-likelihood ratio for "same"."""
        sampled, chosen = (self._of_answers(weight, joined, sampled) for sampled in (True, False))
        total: Floats = sampled + np.log(_BLUR @ np.exp(chosen - chosen.max()) + 1e-300)
        return total

    def _of_answers(self, weight: Floats, joined: bool, sampled: bool) -> Floats:
        rows = self._answered[(self._answered[:, 2:] == (joined, sampled)).all(axis=1)][-_MOST_USED:]
        number, log_odds = rows[:, 0].astype(np.int64), rows[:, 1:2]
        lift = np.expm1(-weight[number] if joined else weight[number])
        total: Floats = self._recency(number) @ np.log1p(chance_of(log_odds + SHIFTS) * lift[:, None])
        return total

    def _recency(self, number: Ints) -> Floats:
        return ((number + _HEAD_START) / (self._seen + _HEAD_START)) ** 2
