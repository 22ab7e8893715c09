"""Bayesian logistic regression on answers that may be wrong."""

from typing import NamedTuple

import numpy as np
from scipy.special import expit

from samewise.engine.arrays import Floats

# Some pairs defy any model. This share of them keeps one from bending the fit.
_ODD_PAIRS = 0.002
_STEPS, _HALVINGS, _SETTLED = 25, 6, 0.01


class Hypothesis(NamedTuple):
    """A Gaussian prior on the coefficients, and its own log-probability."""

    mean: Floats
    spread: Floats
    plausibility: float


class Fit(NamedTuple):
    """The most likely coefficients, and the log-probability of the hypothesis and the answers."""

    coefficients: Floats
    evidence: float


def fit(hypothesis: Hypothesis, features: Floats, weight: Floats) -> Fit:
    """Fit to pairs whose answers are exp(`weight`) times likelier if the two are the same.

    Such a pair's likelihood is chance * exp(weight) + 1 - chance, which is bounded: an answer that
    goes against a confident model is put down to noise, and does not drag the model along.
    """
    free = hypothesis.spread > 0
    scaled, start = features[:, free] * hypothesis.spread[free], features @ hypothesis.mean
    face_value = _ODD_PAIRS + (1 - 2 * _ODD_PAIRS) * expit(weight)

    def log_posterior(shift: Floats) -> float:
        chance = expit(start + scaled @ shift)
        return float(np.log(chance * face_value + (1 - chance) * (1 - face_value)).sum() - shift @ shift / 2)

    shift = np.zeros(scaled.shape[1])
    height = log_posterior(shift)
    for _ in range(_STEPS):
        slope, curvature = _derivatives(start + scaled @ shift, face_value)
        precision = (scaled.T * curvature) @ scaled + np.eye(len(shift))
        step = np.linalg.solve(precision, scaled.T @ slope - shift)
        tries = (step / 2**halving for halving in range(_HALVINGS))
        shift = shift + next((tried for tried in tries if log_posterior(shift + tried) > height), 0.0)
        before, height = height, log_posterior(shift)
        if height - before < _SETTLED:
            break
    coefficients = hypothesis.mean.copy()
    coefficients[free] += shift * hypothesis.spread[free]
    return Fit(coefficients, hypothesis.plausibility + height - np.linalg.slogdet(precision)[1] / 2)


def _derivatives(log_odds: Floats, face_value: Floats) -> tuple[Floats, Floats]:
    """Give each pair's slope and its Fisher information, which unlike the curvature is never negative."""
    chance = expit(log_odds)
    agreeing = chance * face_value + (1 - chance) * (1 - face_value)
    change = chance * (1 - chance) * (2 * face_value - 1)
    return change / agreeing, change**2 / (agreeing * (1 - agreeing))
