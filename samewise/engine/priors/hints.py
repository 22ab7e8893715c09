"""What a prior gives `bayes` each round."""

from typing import NamedTuple, Protocol

from samewise.engine.core.arrays import NO_INTS, Floats, Ints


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
    growth: float | None = None
    """Set this where clusters may be far larger than `reach`, so that a missing candidate says little.

    Groups then average their pairs' odds rather than their chances. `gain` applies in full from `reach`
    pairs on, and the odds also grow with this power of the smaller group's size.
    """
    lean: float = 0.0
    """Log-odds in favour of joining, which move decisions but not beliefs."""
    trust: float = 1.0
    """How far the prior is believed. At 0 it has no say against any answer, as if there were no prior."""
    probes: Ints = NO_INTS
    """Pairs, by number, that the prior wants asked before any other."""
    checks: Ints = NO_INTS
    """Pairs that it wants asked before the run stops."""

    @property
    def of_records(self) -> bool:
        """Whether these come from fields, whose clusters stay within `reach`."""
        return self.growth is None


class Prior(Protocol):
    """A model of the items that learns from the answers."""

    def hints(self, left: Ints, right: Ints, weight: Floats, labels: Ints) -> Hints | None:
        """Refit to the answered pairs' log-likelihood ratios. `None` means that the prior is of no use."""
