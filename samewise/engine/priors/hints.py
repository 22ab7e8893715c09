"""What a prior gives `bayes` each round."""

from typing import NamedTuple, Protocol

from samewise.engine.arrays import Floats, Ints


class Hints(NamedTuple):
    """Distinct candidate pairs, and the chance that each is the same, from what the items say."""

    left: Ints
    right: Ints
    chance: Floats
    reach: float
    """About how many neighbours an item can have among the candidates."""
    background: float
    """The chance that a pair outside the candidates is the same."""
    gain: float = 1.0
    """A factor on the odds between groups."""


class Prior(Protocol):
    """A model of the items that learns from the answers."""

    def hints(self, left: Ints, right: Ints, weight: Floats, labels: Ints) -> Hints | None:
        """Refit to the answered pairs' log-likelihood ratios. `None` means that the prior is of no use."""
