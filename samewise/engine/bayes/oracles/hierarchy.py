"""Several oracles: which are heard, how they rank, and which of them the run still waits for."""

from collections.abc import Callable, Iterator

import numpy as np

from samewise.engine.bayes.accuracy.risks import Doubts, Outcome, Risks, joined
from samewise.engine.bayes.asking.planning import Plan, Supply
from samewise.engine.bayes.belief.beliefs import Beliefs
from samewise.engine.bayes.likelihood.information import at_even_odds, information_tables
from samewise.engine.bayes.likelihood.noise import Noise
from samewise.engine.bayes.odds import TINY
from samewise.engine.bayes.oracles.exclusions import Exclusions
from samewise.engine.bayes.oracles.ranking import Ranking, ranking_of
from samewise.engine.bayes.oracles.sums import OracleSums
from samewise.engine.bayes.oracles.tiers import Tier
from samewise.engine.bayes.search.graph import Edges
from samewise.engine.core.arrays import Ints
from samewise.engine.core.evidence import Evidence
from samewise.engine.core.method import Options
from samewise.engine.core.openings import Openings
from samewise.engine.priors.pair_prior import PairPrior


class Hierarchy:
    """A `Model` that holds one `Posterior` for all items, and one more for each family of clusters."""

    beliefs: Beliefs
    outcome: Outcome
    supply: Supply

    def __init__(self, labels: Ints, evidence: Evidence, rng: np.random.Generator) -> None:
        self._top, self._exclusions, self._rng = Tier(labels, rng), Exclusions(evidence), rng
        self._earlier: Ranking | None = None
        self.heard = 0

    @property
    def labels(self) -> Ints:
        """The most probable clustering of the last update."""
        return self._top.labels

    def weigh(self, noise: Noise, options: Options) -> Edges:
        """Rank the oracles, and add up the answers of those that are heard."""
        votes, earlier = noise.votes, self._earlier
        ranking = ranking_of(options, at_even_odds(noise.channel()), votes.voters.sum(axis=0), earlier)
        if earlier and ranking.heard.sum() < earlier.heard.sum():
            # What was inferred with a dismissed oracle's help goes with it.
            self._top = Tier(self.labels, self._rng)
        self._ranking = self._earlier = ranking
        self.heard = votes.count if ranking.heard.all() else int((votes.asked @ ranking.heard).sum())
        weights = self._exclusions.weighed(noise.oracle_weights(), ranking)
        self._said = OracleSums(weights, votes.voters, votes.voters_for_same)
        return noise.edges(weights, self._exclusions.counted(ranking))

    def training_edges(self, answered: Edges) -> Edges:
        """A prior doubts itself after many answers that do not bear it out, so it sees only what counts."""
        believed = self._top.believed(answered, self._said, self._ranking)
        shown = (np.abs(believed) > TINY) | ~self._said.voters.any(axis=1)
        return answered._replace(weight=believed).only(shown)

    def update(self, edges: Edges, pair_prior: PairPrior | None) -> None:
        """Cluster with all oracles, and sort each family with the dearer ones."""
        self._edge_count = len(edges.weight)
        self._cavities = self._top.update(edges, self._said, self._ranking, pair_prior)

    def update_noise(self, noise: Noise) -> None:
        """Judge each answer in the tier that hears it. A dismissed oracle is judged by the others."""
        cavity, heard = self._cavities
        noise.learn(cavity, len(self.labels), heard | ~self._ranking.heard, self._top.references)

    def conclude(self, noise: Noise, options: Options) -> None:
        """Work out `outcome`."""
        freshness = noise.freshness(options.tau, self._edge_count)
        self._top.conclude(information_tables(noise.channel()), freshness)
        self._exclusions.strike_if_away(self._top, self._ranking)
        self.beliefs, self.outcome = self._top.posterior.beliefs, self._top.outcome
        self.supply = self._top.posterior.supply

    def doubts(self) -> Iterator[Doubts]:
        """List the risks of every tier, and those that spot checks have not ruled out."""
        return self._top.doubts()

    def awaited(self, settled: Callable[[Risks], bool]) -> tuple[int, ...] | None:
        """Rest the cheapest oracles, in turn, while all that they could help with is `settled`."""
        useful, doubts = self._ranking, list(self.doubts())
        while len(doubts) > 1 and useful.dearer.any():
            if not settled(joined([each.risks for each in doubts if (each.oracles & ~useful.dearer).any()])):
                break
            useful = useful.without_cheapest()
        if useful.heard.all():
            return None
        return tuple(np.flatnonzero(useful.heard & useful.available).tolist())

    def plans(self, openings: Openings, count: int, rng: np.random.Generator) -> Iterator[Plan]:
        """Offer up to `count` questions of each kind."""
        return self._top.plans(openings, count, rng)
