"""The chance of "same" as a function of closeness, fitted through the answers' noise."""

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from samewise.engine.core.arrays import Floats

_FIRST_LEVEL, _LEVEL_SPREAD = 1.0, 3.0
_FIRST_SLOPE, _SLOPE_SPREAD = 0.45, 0.4
# However close two items are, they are held to differ this often in this many cases before any answer.
_FIRST_EXCEPTIONS, _FIRST_CASES = 1.0, 20.0


class Curve:
    """A logistic curve under a ceiling, which allows for items that no closeness explains."""

    def __init__(self, measures: int) -> None:
        self._first = np.append(_FIRST_LEVEL, np.full(measures, _FIRST_SLOPE))
        self._spread = np.append(_LEVEL_SPREAD, np.full(measures, _SLOPE_SPREAD))
        self._terms = np.append(self._first, np.log(_FIRST_CASES / _FIRST_EXCEPTIONS - 1))

    @property
    def exceptions(self) -> float:
        """The chance that two items differ however close they are."""
        return float(expit(-self._terms[-1]))

    def chance(self, closeness: Floats) -> Floats:
        """Give the chance that each pair is the same."""
        chance: Floats = expit(self._terms[-1]) * expit(self._terms[0] + closeness @ self._terms[1:-1])
        return chance

    def fit(self, closeness: Floats, weight: Floats, share: Floats) -> None:
        """Find the most probable curve, given each pair's log-likelihood ratio and share."""
        bounds = [(-30, 30), *[(0, 30)] * closeness.shape[1], (-10, 20)]
        data = (closeness, np.expm1(weight), share)
        self._terms = minimize(self._loss, self._terms, data, "L-BFGS-B", jac=True, bounds=bounds, tol=1e-6).x

    def _loss(self, terms: Floats, closeness: Floats, lift: Floats, share: Floats) -> tuple[float, Floats]:
        ceiling, rise = expit(terms[-1]), expit(terms[0] + closeness @ terms[1:-1])
        gain = ceiling * rise * lift
        pull = share * gain / (1 + gain)
        on_rise = pull * (1 - rise)
        strain = (terms[:-1] - self._first) / self._spread
        usual = _FIRST_CASES - _FIRST_EXCEPTIONS
        loss = strain @ strain / 2 - share @ np.log1p(gain)
        loss -= usual * np.log(ceiling) + _FIRST_EXCEPTIONS * np.log1p(-ceiling)
        on_curve = strain / self._spread - np.append(on_rise.sum(), on_rise @ closeness)
        on_ceiling = _FIRST_EXCEPTIONS * ceiling - (usual + pull.sum()) * (1 - ceiling)
        return float(loss), np.append(on_curve, on_ceiling)
