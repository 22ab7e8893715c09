"""What a round needs of the posterior. Several oracles wrap the simple case behind the same calls."""

from collections.abc import Callable, Iterator
from typing import Protocol

import numpy as np

from samewise.engine.bayes.accuracy.risks import Doubts, Outcome, Risks
from samewise.engine.bayes.asking.planning import Plan, Supply
from samewise.engine.bayes.belief.beliefs import Beliefs
from samewise.engine.bayes.likelihood.noise import Noise
from samewise.engine.bayes.search.graph import Edges
from samewise.engine.core.arrays import Ints
from samewise.engine.core.method import Options
from samewise.engine.core.openings import Openings
from samewise.engine.priors.pair_prior import PairPrior


class Model(Protocol):
    """A round calls these in order: the first four until they settle, the others once."""

    beliefs: Beliefs
    outcome: Outcome
    supply: Supply
    heard: int
    """How many answers count."""

    @property
    def labels(self) -> Ints:
        """The most probable clustering of the last update."""

    def weigh(self, noise: Noise, options: Options) -> Edges:
        """Give each answered pair its log-likelihood ratio."""

    def training_edges(self, answered: Edges) -> Edges:
        """Keep what a pair prior may learn from."""

    def update(self, edges: Edges, pair_prior: PairPrior | None) -> None:
        """Cluster, and update the beliefs."""

    def update_noise(self, noise: Noise) -> None:
        """Learn the error rates from the beliefs."""

    def conclude(self, noise: Noise, options: Options) -> None:
        """Work out `outcome`."""

    def doubts(self) -> Iterator[Doubts]:
        """List the ways in which `outcome` may be wrong, starting with its own risks."""

    def awaited(self, settled: Callable[[Risks], bool]) -> tuple[int, ...] | None:
        """Name the available oracles that can still help, unless all can."""

    def plans(self, openings: Openings, count: int, rng: np.random.Generator) -> Iterator[Plan]:
        """Offer up to `count` questions of each kind."""
