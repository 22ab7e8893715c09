"""Two priors for items that have both vectors and fields."""

from collections.abc import Callable
from functools import cache

from samewise.engine.arrays import Floats, Ints
from samewise.engine.priors.hints import Hints, Prior


class Fallback:
    """Follows the first prior while it is of use. The second is not built before it is needed."""

    def __init__(self, first: Prior, build_second: Callable[[], Prior | None]) -> None:
        self._first, self._second = first, cache(build_second)

    def hints(self, left: Ints, right: Ints, weight: Floats, labels: Ints) -> Hints | None:
        """Pass on the hints of the first prior that has any."""
        if (hints := self._first.hints(left, right, weight, labels)) is not None:
            return hints
        second = self._second()
        return None if second is None else second.hints(left, right, weight, labels)
