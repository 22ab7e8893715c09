"""The prior itself: candidates from the neighbours, and their chances from a curve that the answers bend."""

import numpy as np

from samewise.engine.core.arrays import Floats, Ints, among
from samewise.engine.core.method import Progress, no_progress
from samewise.engine.core.pairs import pairs_of
from samewise.engine.priors.pair_prior import PairPrior
from samewise.engine.priors.vectors.closeness import Closeness
from samewise.engine.priors.vectors.curve import Curve
from samewise.engine.priors.vectors.neighbours import nearest, points_of
from samewise.engine.priors.vectors.training import Components

_NEIGHBOURS = 10
_NEGLIGIBLE = 1e-4
# Vectors are of use while neighbours match this many times as often as strangers, or by this much more.
_LEAST_RATIO, _LEAST_EXCESS = 2.0, 0.15
# After their trial they must also explain the answers better than no vectors, by this many nats.
_LEAST_ADVANTAGE, _CLEAR_ADVANTAGE, _TRIAL_PAIRS = 1.5, 4.0, 80
# Matches are plenty if they are this share of the answered pairs, or if a few have this much weight.
_MANY_MATCHES, _FEW_MATCHES, _CONFIRMED = 0.25, 10, 4.0
# The first questions are about random candidates, and then so many times the root of the answers.
_FIRST_PROBES, _LATER_PROBES = 16, 1.2
# Either item of a pair can be the odd one out, so an item is twice as sure as its pairs are.
_ITEM_GAIN = 2.2
# See `_growth`.
_FRAGMENTS, _BORDER_ODDS, _TRUST, _LEAST_GROWTH = 3.0, 2.0, 1.5, -0.2


class VectorPrior:
    """A `Prior` for two or more items with vectors."""

    def __init__(self, vectors: Floats, progress: Progress = no_progress) -> None:
        rng = np.random.default_rng(0)  # The same vectors give the same prior, also after a restart.
        points = points_of(vectors)
        neighbours = nearest(points, min(_NEIGHBOURS, len(points) - 1), rng, progress)
        self._closeness = closeness = Closeness(points, neighbours, rng)
        self._curve = Curve(closeness.candidates.shape[1])
        self._probes = rng.permutation(pairs_of(closeness.left, closeness.right))
        self._all_alike = bool((points == points[0]).all())
        self.convincing = True
        """Whether the vectors are still on trial, or have passed it clearly."""

    def fit(self, left: Ints, right: Ints, weight: Floats, labels: Ints) -> PairPrior | None:
        """Refit the curve, and say how much likelier than a stranger each candidate is to match."""
        if self._all_alike:
            return None
        closeness, curve = self._closeness, self._curve
        examples = Components(left, right, weight, labels).examples(closeness.left, closeness.right)
        observed = closeness.of(examples.left, examples.right), examples.weight, examples.share
        curve.fit(*observed)
        advantage = curve.advantage(*observed)
        self.convincing = len(weight) < _TRIAL_PAIRS or advantage >= _CLEAR_ADVANTAGE
        if _could_tell(weight) and advantage < _LEAST_ADVANTAGE:
            return None
        chance = curve.chance(closeness.candidates)
        background = float(curve.chance(closeness.strangers).mean())
        excess = np.maximum(chance - background, 0) / (1 - background)
        if chance.mean() < _LEAST_RATIO * background and excess.mean() < _LEAST_EXCESS:
            return None
        kept = excess > _NEGLIGIBLE
        if not self.convincing:
            # Unproven vectors may not contradict answers, or the oracle would be blamed for the difference.
            denied = np.sort(pairs_of(left, right)[weight < 0])
            kept &= ~among(pairs_of(closeness.left, closeness.right), denied)
        probes = self._probes[: int(_FIRST_PROBES + _LATER_PROBES * len(left) ** 0.5)]
        return PairPrior(
            closeness.left[kept],
            closeness.right[kept],
            excess[kept],
            reach=2 * len(chance) / len(labels),
            background=background,
            gain=_ITEM_GAIN,
            pools_odds=True,
            growth=_growth(float((excess / (1 - excess)).mean()), background * len(labels)),
            probes=probes[~among(probes, np.sort(pairs_of(left, right)))],
        )


def _could_tell(weight: Floats) -> bool:
    """Tell whether so many matches have been heard of that useful vectors would have proved themselves.

    From then on the burden of proof is theirs. Otherwise answers that contradict them could pass for noise.
    """
    plenty = (weight > 0).sum() > _MANY_MATCHES * len(weight) or (weight > _CONFIRMED).sum() >= _FEW_MATCHES
    return len(weight) >= _TRIAL_PAIRS and bool(plenty)


def _growth(usual_odds: float, cluster_size: float) -> float:
    """Choose how far groups grow on the prior's word: until each cluster is in a few fragments.

    Two fragments touch only along a border, whose share of their pairs falls about as the root of their
    size. The odds must make up for that, but only as far as neighbours have earned trust.
    """
    odds = max(usual_odds, _NEGLIGIBLE)
    gain = min(_BORDER_ODDS * max(cluster_size, 1) ** 0.5 / odds, _TRUST * odds) / _ITEM_GAIN
    growth = float(np.log(gain) / np.log(max(cluster_size / _FRAGMENTS, _NEIGHBOURS)))
    return max(growth, _LEAST_GROWTH if _TRUST * odds > _ITEM_GAIN else 0.0)
