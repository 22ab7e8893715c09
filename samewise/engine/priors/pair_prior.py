"""What a prior gives `bayes` each round."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Protocol, runtime_checkable

from samewise.engine.core.arrays import NO_INTS, Floats, Ints


class PairPrior(NamedTuple):
    """Distinct candidate pairs, and the chance that each is the same, from what the items say."""

    left: Ints
    right: Ints
    chance: Floats
    reach: float
    """About how many neighbours an item can have among the candidates."""
    background: float
    """The chance that a pair outside the candidates is the same."""
    unlinked: float = 1.0
    """The share of those matches that are expected to stay apart, and so count against the accuracy."""
    overconfidence: float = 1.0
    """Its log-odds may be this many times too large, which must not be held against an annotator."""
    gain: float = 1.0
    """A factor on the odds between groups."""
    pools_odds: bool = False
    """Whether two groups average their pairs' odds rather than their chances.

    That suits clusters that may be far larger than `reach`, where a missing candidate says little. `gain`
    then applies in full from `reach` pairs on.
    """
    growth: float = 0.0
    """Pooled odds also grow with this power of the smaller group's size."""
    lean: float = 0.0
    """Log-odds in favour of joining, which move decisions but not beliefs."""
    trust: float = 1.0
    """How far the prior is believed. At 0 it has no say against any answer, as if there were no prior."""
    probes: Ints = NO_INTS
    """Pairs, by number, that the prior wants asked before any other, unless they have two answers."""
    checks: Ints = NO_INTS
    """Pairs that it wants asked before the run stops, the most promising first."""


class Prior(Protocol):
    """A model of the items that learns from the answers."""

    def fit(self, left: Ints, right: Ints, weight: Floats, labels: Ints) -> PairPrior | None:
        """Refit to the answered pairs' log-likelihood ratios. `None` means that the prior is of no use."""


class Candidates(NamedTuple):
    """The first three fields of a `PairPrior`."""

    left: Ints
    right: Ints
    chance: Floats


@runtime_checkable
class GrowingPrior(Prior, Protocol):
    """A prior that can take a few more items without being prepared again."""

    def add(self, fields: Sequence[Mapping[str, object]], sources: Sequence[str]) -> Candidates | None:
        """Append items and return their candidates. `None` means that it cannot, and is as it was."""
