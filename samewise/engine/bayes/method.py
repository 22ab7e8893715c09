"""One round of `bayes`. docs/how-it-works/model.md states the model that it fits."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from samewise.engine.bayes.accuracy.monitor import Monitor
from samewise.engine.bayes.asking.grid_batch import plan_grids
from samewise.engine.bayes.likelihood.noise import Noise
from samewise.engine.bayes.likelihood.votes import Votes
from samewise.engine.bayes.local.rounds import LocalRounds, suits
from samewise.engine.bayes.model import Model
from samewise.engine.bayes.posterior import Posterior
from samewise.engine.bayes.search.certainties import with_certainties
from samewise.engine.core.arrays import NO_INTS, Bools, Floats, Ints, first_of_each
from samewise.engine.core.evidence import Evidence
from samewise.engine.core.grids import Grid, GridRequest
from samewise.engine.core.heap import trim_heap
from samewise.engine.core.method import Estimate, Items, Options, Selection
from samewise.engine.core.openings import Openings
from samewise.engine.core.parallel import one_blas_thread
from samewise.engine.priors import prior_for
from samewise.engine.priors.pair_prior import GrowingPrior

# The noise and the clustering settle each other. If all answers are new, that takes this many more passes.
_CATCH_UP_PASSES = 4
# With this many candidate pairs, and so many for each new answer, a pass is too dear to repeat.
_LARGE, _CANDIDATES_AN_ANSWER = 150_000, 100
# A pair that tests the model decides its whole grid. So the sample is drawn as if a grid were this many
# pairs, and a prior's probes get this share of the grids.
_SAMPLED_A_GRID, _PROBED_GRIDS = 2, 0.1


class Bayes:
    """A `Method` that learns the noise, the number of clusters and their sizes from the answers."""

    def __init__(self, items: Items, evidence: Evidence) -> None:
        self._evidence, self._items = evidence, items
        self._prior = prior_for(items)
        self._monitor = Monitor(evidence)
        self._model: Model | None = None
        self._noise: Noise | None = None
        self._local: LocalRounds | None = None
        self._asks_grids = False
        self._version = 0

    @one_blas_thread()
    def fit(self, previous: Ints | None, options: Options, rng: np.random.Generator) -> Ints:
        """Fit everything, unless the project is large and little is new."""
        if self._local:
            if self._local.fit(options, rng):
                return self._local.labels
            # Two fits of a large table need not be in memory at once.
            self._local = None
            self._monitor.release(self._items.count)
        model, noise = self._fit_in_full(previous, options, rng)
        if suits(model) and not self._asks_grids:
            estimate, sources = self._monitor.estimate(), self._items.sources
            self._local = LocalRounds(model, noise, self._evidence, sources, options, estimate)
        return model.outcome.labels

    def add(self, fields: Sequence[Mapping[str, object]], source_names: Sequence[str]) -> bool:
        """Leave a few more items to a local round, if the prior can take them."""
        if not self._local or self._asks_grids or not isinstance(self._prior, GrowingPrior):
            return False
        if (candidates := self._prior.add(fields, source_names)) is None:
            return False
        sources, origins, names = self._items.sources, self._items.origins, self._items.source_names
        if sources is not None and origins is not None:
            of_origin = np.full(len(names), -1)
            of_origin[origins] = sources[: len(origins)]
            sources = np.append(sources, of_origin[list(map(names.index, source_names))])
        self._items = replace(self._items, count=self._items.count + len(fields), sources=sources)
        self._local.add(len(fields), candidates, sources)
        return True

    def catch_up(self) -> bool:
        """Let the next fit be a full one, if there are answers that none has seen."""
        if self._local is None or not self._local.news:
            return False
        self._local.expire()
        return True

    def _fit_in_full(
        self, previous: Ints | None, options: Options, rng: np.random.Generator
    ) -> tuple[Model, Noise]:
        """Weigh the answers, add the prior, cluster, update the beliefs, update the parameters."""
        evidence, model = self._evidence, self._model_from(previous, rng)
        noise = self._noise = Noise(Votes(evidence), self._noise)
        news, self._version = evidence.version - self._version, evidence.version
        pair_prior = None
        for _ in range(1 + _CATCH_UP_PASSES * news // max(evidence.version, 1)):
            noise.bundle_screens(model.labels)
            answered = model.weigh(noise, options)
            if self._prior:
                trim_heap(self._items.count)
                pair_prior = self._prior.fit(*model.training_edges(answered)[:3], model.labels)
                trim_heap(self._items.count)
            noise.has_pair_prior = pair_prior is not None
            if pair_prior:
                repeated = evidence.pairs.pair[evidence.pairs.by_oracle.sum(axis=1) > 1]
                pair_prior = pair_prior._replace(
                    probes=pair_prior.probes[~np.isin(pair_prior.probes, repeated)]
                )
                noise.overconfidence = pair_prior.overconfidence
                answered = answered._replace(unrefuted=noise.unrefuted())
            model.update(with_certainties(answered, evidence, self._items.sources, pair_prior), pair_prior)
            model.update_noise(noise)
            if pair_prior and len(pair_prior.left) > max(_LARGE, _CANDIDATES_AN_ANSWER * news):
                break
        model.conclude(noise, options)
        self._monitor.observe(model, noise, options)
        trim_heap(self._items.count)
        return model, noise

    def confidence(self, labels: Ints) -> Floats:
        """Give the chance that each item is in the right cluster."""
        assert self._model is not None
        return (self._local or self._model.outcome).confidence

    @one_blas_thread()
    def estimate(self) -> Estimate:
        """Judge the clustering and the sources of its answers."""
        return (self._local or self._monitor).estimate()

    @one_blas_thread()
    def select(self, count: int, openings: Openings, rng: np.random.Generator) -> Selection:
        """Ask what tests the estimate, and then where an answer is worth most for its price."""
        assert self._model is not None
        spare = 1 if openings.costs is None else 2
        reserve = self._local.reserve if self._local else None
        unanswered = self._local.unanswered(openings) if self._local else openings
        tests = list(self._monitor.plans(unanswered, count, rng))
        plans = [*tests, *(reserve or self._model).plans(openings, spare * count, rng)]
        pairs, oracles, worth = map(np.concatenate, zip(*plans, strict=True))
        order = np.argsort(-worth / openings.cost_of(pairs), kind="stable")
        if len(openings.prices) > 1 and (awaited := self.estimate().waiting_for):
            order = order[np.argsort(~np.isin(oracles[order], awaited), kind="stable")]
        best = order[first_of_each(pairs[order])[:count]]
        if reserve:
            best = _spread(best, best < sum(len(each.pairs) for each in tests), rng)
        self._monitor.predict(pairs[best][~reserve.is_revised(pairs[best])] if reserve else pairs[best])
        return Selection(pairs[best], oracles[best])

    @one_blas_thread()
    def select_grids(self, request: GridRequest, openings: Openings, rng: np.random.Generator) -> list[Grid]:
        """Fill grids around what tests the estimate, and then where a whole screen tells most."""
        assert self._model is not None
        # Grids are planned on the beliefs of a full fit, so from now on every fit is one.
        self._asks_grids = True
        if self._local:
            self._local.expire()
            if len(self._model.labels) < self._items.count:
                return []  # Those know nothing of the added items, so the loop gathers single questions.
            openings = self._local.unanswered(openings)
        count = -(-request.pair_count // request.size)
        if len(openings.prices) > 1:
            pairs, oracles = self.select(count, openings, rng)
        else:
            pair_prior = self._model.beliefs.pair_prior
            probes = NO_INTS if pair_prior is None else pair_prior.probes[openings.allows(pair_prior.probes)]
            tests = [plan.pairs for plan in self._monitor.plans(openings, _SAMPLED_A_GRID * count, rng)]
            pairs = np.concatenate([*tests, probes[: rng.binomial(count, _PROBED_GRIDS)]])
            oracles = np.zeros(len(pairs), np.int64)
        pairs, oracles = (
            np.append(request.required.pairs, pairs),
            np.append(request.required.oracles, oracles),
        )
        kept = first_of_each(pairs)[:count]
        request = request._replace(required=Selection(pairs[kept], oracles[kept]))
        grids = plan_grids(self._model, request, openings, rng)
        self._monitor.predict(np.concatenate([NO_INTS, *(grid.pairs for grid in grids)]))
        return grids

    def memory(self) -> int:
        """Give what the answers alone would not bring back."""
        return self._monitor.memory()

    def recall(self, memory: int, labels: Ints | None) -> None:
        """Go on from an earlier `memory()`."""
        self._monitor.recall(memory, labels)

    def _model_from(self, previous: Ints | None, rng: np.random.Generator) -> Model:
        if self._model is None:
            self._model = Posterior(np.arange(self._items.count) if previous is None else previous, rng)
        if self._evidence.pairs.by_oracle.shape[1] > 1 and isinstance(self._model, Posterior):
            from samewise.engine.bayes.oracles.hierarchy import Hierarchy  # Slow to import.

            self._model = Hierarchy(self._model.labels, self._evidence, rng)
        return self._model


def _spread(batch: Ints, is_test: Bools, rng: np.random.Generator) -> Ints:
    """Deal the tests among the rest. Of a large project's long queue, mostly just the head is asked."""
    places = rng.integers(np.count_nonzero(~is_test) + 1, size=np.count_nonzero(is_test))
    return np.insert(batch[~is_test], places, batch[is_test])
