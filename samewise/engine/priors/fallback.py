"""Two priors for items that have both vectors and fields."""

from collections.abc import Callable
from functools import cached_property
from typing import Protocol

from samewise.engine.core.arrays import Floats, Ints
from samewise.engine.priors.hints import Hints, Prior


class _Favourite(Prior, Protocol):
    convincing: bool


class Fallback:
    """Follows the first prior while it convinces. The second is not built before it is needed."""

    def __init__(self, first: _Favourite, build_second: Callable[[], Prior | None]) -> None:
        self._first, self._build_second = first, build_second

    def hints(self, left: Ints, right: Ints, weight: Floats, labels: Ints) -> Hints | None:
        """Pass on the first prior's hints, unless they are in doubt and the second has any."""
        hints = self._first.hints(left, right, weight, labels)
        if (hints is not None and self._first.convincing) or self._second is None:
            return hints
        return self._second.hints(left, right, weight, labels) or hints

    @cached_property
    def _second(self) -> Prior | None:
        return self._build_second()
