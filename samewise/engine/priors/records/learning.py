"""Bayesian regression of "same" on a pair's measures, from answers that may be wrong.

A pair's score is its start plus features times coefficients, which are standard normal before any answer.
"""

from typing import NamedTuple, TypeVar

import numpy as np
from scipy.special import expit, ndtr

from samewise.engine.core.arrays import Floats
from samewise.engine.priors.records.tokens import Singles

_Scores = TypeVar("_Scores", Floats, Singles)

_PROBIT_SCALE, _LOGISTIC_SHARE = 1.7, 0.15
# Some pairs defy any model. This share of them keeps one from bending the fit.
_ODD_PAIRS = 0.002
_STEPS, _HALVINGS, _SETTLED = 25, 6, 0.05


class Fit(NamedTuple):
    """The most probable coefficients, and the log-probability of the answers, by Laplace's method."""

    coefficients: Floats
    own_pull: Floats
    """For each pair, how far its own answers have moved its score."""
    log_evidence: float


def chance_of(scores: _Scores) -> _Scores:
    """Turn scores, which are log-odds where there is doubt, into chances.

    The curve is mostly a probit. Under the logistic's tails, the many pairs that look nothing alike would add
    up to more matches than all the others.
    """
    chances: _Scores = (1 - _LOGISTIC_SHARE) * ndtr(scores / _PROBIT_SCALE) + _LOGISTIC_SHARE * expit(scores)
    return chances


def score_of(chance: float) -> float:
    """Undo `chance_of`."""
    scores = np.linspace(-20, 20, 4001)
    return float(np.interp(chance, chance_of(scores), scores))


def fit(start: Floats, features: Floats, weight: Floats) -> Fit:
    """Fit to pairs whose answers are exp(`weight`) times likelier if the two are the same.

    Such a pair's likelihood is chance * exp(weight) + 1 - chance, which is bounded: an answer that goes
    against a confident model is put down to noise, and does not drag the model along. A confident start that
    is wrong would stay so, too, so the search may also begin where the answers at face value lead.
    """
    posterior = _Posterior(start, features, face_value_of(weight))
    terms = max(np.zeros(features.shape[1]), posterior.at_face_value(), key=posterior.height)
    height = posterior.height(terms)
    for _ in range(_STEPS):
        slope, precision = posterior.derivatives(terms)
        step = np.linalg.solve(precision, slope)
        tries = (step / 2**halving for halving in range(_HALVINGS))
        terms = terms + next((tried for tried in tries if posterior.height(terms + tried) > height), 0.0)
        before, height = height, posterior.height(terms)
        if height - before < _SETTLED:
            break
    covariance, (slope, information) = np.linalg.inv(precision), posterior.by_pair(terms)
    variance = ((features @ covariance) * features).sum(axis=1)
    own_pull = variance * slope / np.maximum(1 - variance * information, 0.1)
    return Fit(terms, own_pull, height - float(np.linalg.slogdet(precision)[1]) / 2)


class _Posterior(NamedTuple):
    start: Floats
    features: Floats
    face_value: Floats

    def at_face_value(self) -> Floats:
        """Approach a logistic regression with no wrong answers, whose curvature is at most a quarter."""
        features, terms = self.features, np.zeros(self.features.shape[1])
        inverse = np.linalg.inv(features.T @ features / 4 + np.eye(len(terms)))
        said, firmness = self.face_value > 0.5, np.abs(2 * self.face_value - 1)
        for _ in range(_STEPS):
            errors = firmness * (said - expit(self.start + features @ terms))
            terms += inverse @ (features.T @ errors - terms)
        return terms

    def height(self, terms: Floats) -> float:
        chances = chance_of(self.start + self.features @ terms)
        return float(np.log(likelihoods_of(chances, self.face_value)).sum() - terms @ terms / 2)

    def by_pair(self, terms: Floats) -> tuple[Floats, Floats]:
        """Give the slope in each score and its Fisher information, which is never negative."""
        scores, step = self.start + self.features @ terms, 1e-4
        chances = chance_of(scores)
        likelihoods = likelihoods_of(chances, self.face_value)
        rise = (chance_of(scores + step) - chances) / step * (2 * self.face_value - 1)
        return rise / likelihoods, rise**2 / (likelihoods * (1 - likelihoods))

    def derivatives(self, terms: Floats) -> tuple[Floats, Floats]:
        slope, information = self.by_pair(terms)
        scaled = self.features * np.sqrt(np.abs(information))[:, None]
        return self.features.T @ slope - terms, scaled.T @ scaled + np.eye(len(terms))


def face_value_of(weight: Floats) -> Floats:
    """Give the chance that each pair is the same, from its answers alone."""
    chances: Floats = _ODD_PAIRS + (1 - 2 * _ODD_PAIRS) * expit(weight)
    return chances


def likelihoods_of(chances: Floats, face_value: Floats) -> Floats:
    """Give the chance of each pair's answers, but for a factor that no model changes."""
    return chances * face_value + (1 - chances) * (1 - face_value)
