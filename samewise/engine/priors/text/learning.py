"""Bayesian logistic regression on answers that may be wrong."""

from typing import NamedTuple

import numpy as np
from scipy.special import expit

from samewise.engine.arrays import Floats

# Some pairs defy any model. This share of them keeps one from bending the fit.
_ODD_PAIRS = 0.002
# The remote pairs are held to their expected number of matches as firmly as if this many had been seen.
_RESTRAINT = 0.3
_STEPS, _HALVINGS, _SETTLED = 25, 6, 0.02


class Hypothesis(NamedTuple):
    """A Gaussian prior on the coefficients, and its own log-probability."""

    mean: Floats
    spread: Floats
    plausibility: float


class Remote(NamedTuple):
    """A weighted sample of the pairs that look nothing alike.

    They are never asked about, and so many that a slightly flatter model would fill them with matches.
    """

    features: Floats
    pairs: Floats
    """How many pairs each stands for."""


class Fit(NamedTuple):
    """The most likely coefficients, and the log-probability of the hypothesis and the answers."""

    coefficients: Floats
    evidence: float


def fit(hypothesis: Hypothesis, features: Floats, weight: Floats, remote: Remote | None = None) -> Fit:
    """Fit to pairs whose answers are exp(`weight`) times likelier if the two are the same.

    Such a pair's likelihood is chance * exp(weight) + 1 - chance, which is bounded: an answer that
    goes against a confident model is put down to noise, and does not drag the model along.
    """
    face_value = _ODD_PAIRS + (1 - 2 * _ODD_PAIRS) * expit(weight)
    remote = remote or Remote(features[:0], weight[:0])
    # The remote pairs count as answered "different", and by a small share "same", as the hypothesis expects.
    expected = _chance(remote.features @ hypothesis.mean)
    pairs = _RESTRAINT * remote.pairs / (remote.pairs @ expected + 1e-300)
    features = np.vstack([features, remote.features, remote.features])
    face_value = np.concatenate([face_value, np.zeros(len(pairs)), np.ones(len(pairs))])
    share = np.concatenate([np.ones(len(weight)), pairs * (1 - expected), pairs * expected])
    free = hypothesis.spread > 0
    scaled, start = features[:, free] * hypothesis.spread[free], features @ hypothesis.mean

    def log_posterior(shift: Floats) -> float:
        return float(
            share @ np.log(_agreeing(_chance(start + scaled @ shift), face_value)) - shift @ shift / 2
        )

    shift = np.zeros(scaled.shape[1])
    height = log_posterior(shift)
    imagined = float(share[len(weight) :] @ np.log(_agreeing(_chance(start), face_value))[len(weight) :])
    for _ in range(_STEPS):
        slope, curvature = share * _derivatives(start + scaled @ shift, face_value)
        precision = (scaled.T * curvature) @ scaled + np.eye(len(shift))
        step = np.linalg.solve(precision, scaled.T @ slope - shift)
        tries = (step / 2**halving for halving in range(_HALVINGS))
        shift = shift + next((tried for tried in tries if log_posterior(shift + tried) > height), 0.0)
        before, height = height, log_posterior(shift)
        if height - before < _SETTLED:
            break
    coefficients = hypothesis.mean.copy()
    coefficients[free] += shift * hypothesis.spread[free]
    return Fit(
        coefficients, hypothesis.plausibility + height - imagined - np.linalg.slogdet(precision)[1] / 2
    )


def _chance(log_odds: Floats) -> Floats:
    chance: Floats = expit(np.clip(log_odds, -30, 30))
    return chance


def _agreeing(chance: Floats, face_value: Floats) -> Floats:
    return chance * face_value + (1 - chance) * (1 - face_value)


def _derivatives(log_odds: Floats, face_value: Floats) -> Floats:
    """Give each pair's slope and its Fisher information, which unlike the curvature is never negative."""
    chance = _chance(log_odds)
    agreeing, change = _agreeing(chance, face_value), chance * (1 - chance) * (2 * face_value - 1)
    disagreeing = _agreeing(chance, 1 - face_value)
    return np.array([change / agreeing, change**2 / (agreeing * disagreeing)])
