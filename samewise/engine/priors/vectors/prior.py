"""The prior itself: candidates from the neighbours, and their chances from a curve that the answers bend."""

import numpy as np
from scipy.special import expit

from samewise.engine.core.arrays import NO_INTS, Floats, Ints, among
from samewise.engine.core.method import Progress, no_progress
from samewise.engine.core.pairs import pairs_of
from samewise.engine.priors.pair_prior import PairPrior
from samewise.engine.priors.vectors.closeness import Closeness
from samewise.engine.priors.vectors.curve import Curve
from samewise.engine.priors.vectors.metric import Metric
from samewise.engine.priors.vectors.neighbours import Points, nearest, points_of
from samewise.engine.priors.vectors.strangers import Strangers
from samewise.engine.priors.vectors.training import Components

# Each item has one neighbour for so many items, within these bounds, or a small set would have no strangers.
_ITEMS_A_NEIGHBOUR, _NEIGHBOURS = 10, (10, 30)
_NEGLIGIBLE = 1e-4
# Vectors are of use while neighbours match this many times as often as strangers, or by this much more.
_LEAST_RATIO, _LEAST_EXCESS = 2.0, 0.15
# After their trial they must also explain the answers better than no vectors, by this many nats.
_LEAST_ADVANTAGE, _CLEAR_ADVANTAGE, _TRIAL_PAIRS = 1.5, 4.0, 80
# Matches are plenty if they are this share of the answered pairs, or if a few have this much weight.
_MANY_MATCHES, _FEW_MATCHES, _CONFIRMED = 0.25, 10, 4.0
# The first questions are about random candidates, and then so many times the root of the answers.
# As many of the later ones are about strangers.
_FIRST_PROBES, _LATER_PROBES = 16, 1.2
# Either item of a pair can be the odd one out, so an item is twice as sure as its pairs are.
_ITEM_GAIN = 2.2
# Two parts of a cluster touch only along a border, whose share of their pairs falls as they grow.
_GROWTH = 0.1
# The metric is first learnt at this many answered pairs, or one for so many items, then at each such growth.
_FIRST_METRIC, _ITEMS_A_PAIR, _RELEARN_AT = 50, 20, 1.5
_FLAT_CHANCES = expit(np.linspace(-8, 4, 37))[:, None]


class VectorPrior:
    """A `Prior` for two or more items with vectors."""

    def __init__(self, vectors: Floats, progress: Progress = no_progress) -> None:
        rng = np.random.default_rng(0)  # The same vectors give the same prior, also after a restart.
        points = points_of(vectors)
        self._closeness = closeness = _closeness_of(points, rng, progress)
        self._curve = Curve(closeness.candidates.shape[1])
        self._probes = rng.permutation(pairs_of(closeness.left, closeness.right)[closeness.close])
        self.sample = NO_INTS
        """The random candidates that it has wanted asked so far."""
        self._all_alike = bool((points == points[0]).all())
        self._metric = Metric(points, _has_unit_rows(vectors), rng)
        self._relearn_at: float = max(_FIRST_METRIC, len(points) // _ITEMS_A_PAIR)

    def fit(
        self, left: Ints, right: Ints, weight: Floats, labels: Ints, *, adapts: bool = True
    ) -> PairPrior | None:
        """Refit the curve, and the metric if it `adapts`. A chance is the excess over a stranger's."""
        if self._all_alike:
            return None
        components = Components(left, right, weight, labels)
        advantage = self._refit_curve(components)
        # A metric that has seen the answers would make any vectors look useful, so they must pass first.
        proven = adapts and advantage >= _CLEAR_ADVANTAGE
        if proven and len(left) >= self._relearn_at and self._relearn_metric(components):
            self._relearn_at, advantage = _RELEARN_AT * len(left), self._refit_curve(components)
        closeness, curve = self._closeness, self._curve
        if _could_tell(weight) and advantage < _LEAST_ADVANTAGE:
            return None
        chance = curve.chance(closeness.candidates)
        background = float(curve.chance(closeness.strangers).mean())
        excess = np.maximum(chance - background, 0) / (1 - background)
        close = closeness.close
        if chance[close].mean() < _LEAST_RATIO * background and excess[close].mean() < _LEAST_EXCESS:
            return None
        kept = excess > _NEGLIGIBLE
        if len(weight) >= _TRIAL_PAIRS and advantage < _CLEAR_ADVANTAGE:
            # Unproven vectors may not contradict answers, or the oracle would be blamed for the difference.
            denied = np.sort(pairs_of(left, right)[weight < 0])
            kept &= ~among(pairs_of(closeness.left, closeness.right), denied)
        strangers = Strangers(closeness, left, right, weight, labels)
        due = int(_LATER_PROBES * len(left) ** 0.5)
        self.sample = self._probes[: _FIRST_PROBES + due]
        probes = np.append(self.sample, strangers.probes(due))
        return PairPrior(
            closeness.left[kept],
            closeness.right[kept],
            excess[kept],
            reach=2 * close.sum() / len(labels),
            # An item that is unlike all its neighbours may belong with any cluster.
            background=max(strangers.chance(background), curve.exceptions * _joined_share(labels)),
            gain=_ITEM_GAIN,
            pools_odds=True,
            growth=_GROWTH,
            probes=probes[~among(probes, np.sort(pairs_of(left, right)))],
        )

    def _refit_curve(self, components: Components) -> float:
        """Return the nats by which the curve explains the answers better than one chance for all would."""
        examples = components.examples(self._closeness.left, self._closeness.right)
        measures = self._closeness.of(examples.left, examples.right)
        self._curve.fit(measures, examples.weight, examples.share)
        flat = examples.log_likelihood(_FLAT_CHANCES).max()
        return float(examples.log_likelihood(self._curve.chance(measures)) - flat)

    def _relearn_metric(self, components: Components) -> bool:
        """Seek the neighbours anew, if the answers teach a metric."""
        centres = self._metric.centres(components.component)
        if centres is not None:
            self._closeness = _closeness_of(centres, np.random.default_rng(0), no_progress)
        return centres is not None


def _closeness_of(points: Points, rng: np.random.Generator, progress: Progress) -> Closeness:
    count = min(int(np.clip(len(points) // _ITEMS_A_NEIGHBOUR, *_NEIGHBOURS)), len(points) - 1)
    return Closeness(points, nearest(points, count, rng, progress), rng)


def _joined_share(labels: Ints) -> float:
    sizes = np.bincount(labels)
    return float(sizes @ (sizes - 1)) / len(labels) ** 2


def _has_unit_rows(vectors: Floats) -> bool:
    return bool(np.allclose(np.einsum("ij,ij->i", vectors, vectors, dtype=np.float64), 1, atol=0.01))


def _could_tell(weight: Floats) -> bool:
    """Tell whether so many matches have been heard of that useful vectors would have proved themselves.

    From then on the burden of proof is theirs. Otherwise answers that contradict them could pass for noise.
    """
    plenty = (weight > 0).sum() > _MANY_MATCHES * len(weight) or (weight > _CONFIRMED).sum() >= _FEW_MATCHES
    return len(weight) >= _TRIAL_PAIRS and bool(plenty)
