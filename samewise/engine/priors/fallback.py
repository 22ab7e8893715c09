"""Two priors for items that have both vectors and fields."""

from collections.abc import Callable
from functools import cached_property
from typing import Protocol

from samewise.engine.core.arrays import Floats, Ints
from samewise.engine.priors.pair_prior import PairPrior, Prior


class _Favourite(Prior, Protocol):
    convincing: bool


class Fallback:
    """Follows the first prior while it convinces. The second is not built before it is needed."""

    def __init__(self, first: _Favourite, build_second: Callable[[], Prior | None]) -> None:
        self._first, self._build_second = first, build_second

    def fit(self, left: Ints, right: Ints, weight: Floats, labels: Ints) -> PairPrior | None:
        """Pass on the first prior's fit, unless it is in doubt and the second has one."""
        fitted = self._first.fit(left, right, weight, labels)
        if (fitted is not None and self._first.convincing) or self._second is None:
            return fitted
        return self._second.fit(left, right, weight, labels) or fitted

    @cached_property
    def _second(self) -> Prior | None:
        return self._build_second()
