"""What a strategy of the paper's kind is shown."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from samewise.engine.core.arrays import Floats, Ints, best_first
from samewise.engine.core.evidence import Evidence
from samewise.engine.core.method import Options
from samewise.engine.core.openings import Openings
from samewise.engine.paper.similarity import Similarity

_POOL_FACTOR = 8


@dataclass
class Memory:
    """What one round leaves for the next. It saves time, and never changes which pairs score best."""

    lowest_score: float = 0.0


@dataclass(frozen=True)
class View:
    """The state of a round, to be read and not changed. Items are indices, and a pair is one integer."""

    evidence: Evidence
    similarity: Similarity
    labels: Ints
    openings: Openings
    options: Options
    rng: np.random.Generator
    memory: Memory = field(default_factory=Memory)

    def best(self, pairs: Ints, scores: Floats, count: int) -> Ints:
        """Return the `count` allowed pairs with the most score for their cost, ties broken at random."""
        allowed = self.openings.allows(pairs)
        pairs, scores = pairs[allowed], scores[allowed]
        return pairs[best_first(scores / self.openings.cost_of(pairs), count, self.rng)]

    def pool_for(self, count: int) -> int:
        """Say how many equally good pairs to draw for `count` places: more, if some will be cheaper."""
        return count if self.openings.costs is None else _POOL_FACTOR * count

    def unanswered(self, count: int) -> Ints:
        """Draw up to `count` allowed pairs that have no answer."""
        return self.openings.sample(count, self.rng, lambda pairs: self.evidence.counts_of(pairs) == 0)


Strategy = Callable[[View, int], Ints]
"""Returns up to so many pairs, best first. What it leaves of a batch is filled at random."""
