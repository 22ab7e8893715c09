"""One prior for items that have both vectors and fields."""

import numpy as np
from scipy.special import expit, logit

from samewise.engine.core.arrays import Floats, Ints, among
from samewise.engine.core.pairs import pairs_of
from samewise.engine.priors.pair_prior import PairPrior, Prior
from samewise.engine.priors.vectors import VectorPrior
from samewise.engine.priors.vectors.training import Examples

# No prior is taken to be surer than this, nor an answer to weigh more, or a few surprises would decide.
_SUREST, _FIRMEST = 0.998, 2.2
# In nats. Vectors are fitted to their own sample, so they must win there clearly. They go on sampling until
# they have lost as clearly.
_CLEAR, _LEAST_SAMPLE, _FEW_MATCHES, _MANY_MATCHES = 4.0, 16, 0.2, 0.3
_MOST_BACKGROUND = 0.02
# The power of the second likelihood ratio: 0 if it adds nothing, 1 if it holds in full. It is half-normal.
_POWERS, _POWER_SPREAD = np.linspace(0, 1, 21), 0.3


class Combination:
    """The prior that predicts the answers better leads. The fields' likelihood ratio multiplies the vectors'.

    Both may rest on the same text, so the fields count only for what the vectors do not foretell of them.
    """

    def __init__(self, vectors: VectorPrior, fields: Prior) -> None:
        self._vectors, self._fields, self._vectors_won = vectors, fields, False

    def fit(self, left: Ints, right: Ints, weight: Floats, labels: Ints) -> PairPrior | None:
        """Refit both. Before any answer the vectors lead, since someone chose to give them."""
        fields = self._fields.fit(left, right, weight, labels)
        # A learnt metric has seen the answers, and would seem to add to the fields what it does not.
        of_use = fields is not None and _is_of_use(fields, left, right, weight, len(labels))
        vectors = self._vectors.fit(left, right, weight, labels, adapts=self._vectors_won or not of_use)
        if vectors is None or fields is None or not weight.any():
            return vectors or fields
        answered = Examples(left, right, np.clip(weight, -_FIRMEST, _FIRMEST), np.ones(len(left)))
        by_vectors, by_fields = _log_odds(vectors, left, right), _log_odds(fields, left, right)
        # Other questions go where the leader is in doubt, and would make it look the worse.
        rows = among(pairs_of(left, right), np.sort(self._vectors.sample))
        sampled = bool(rows.sum() >= _LEAST_SAMPLE)
        rows |= not sampled
        fits = answered.only(rows).log_likelihood(expit(np.array([by_vectors[rows], by_fields[rows]])))
        # Where neighbours seldom match, a margin may rest on wrong answers, and must be twice as clear.
        seldom = bool((weight[rows] > 0).mean() < _MANY_MATCHES)
        margin = float(fits[0] - fits[1]) - seldom * _CLEAR
        self._vectors_won = margin > _CLEAR
        if margin > sampled * _CLEAR or not of_use:
            return _combined(vectors, fields, answered, by_vectors, by_fields)
        if margin > -_CLEAR or not sampled:
            fields = fields._replace(probes=np.append(vectors.probes, fields.probes))
        # The fields allow for an item's rival candidates. Closeness does not, and would bring those back.
        return fields


def _is_of_use(fields: PairPrior, left: Ints, right: Ints, weight: Floats, item_count: int) -> bool:
    """Tell whether the fields are trusted, and their likeliest pairs match more often than answers err."""
    best = np.argsort(-fields.chance)[:item_count]
    same = weight[among(pairs_of(left, right), np.sort(pairs_of(fields.left[best], fields.right[best])))] > 0
    refuted = len(same) >= _LEAST_SAMPLE and same.mean() < _FEW_MATCHES
    # Fitted to the vectors' questions alone, fields that say nothing come to expect matches everywhere.
    telling = fields.trust > 0.5 and fields.background < _MOST_BACKGROUND
    return telling and bool((fields.chance > 0.5).any()) and not refuted


def _combined(
    leader: PairPrior, second: PairPrior, answered: Examples, own: Floats, other: Floats
) -> PairPrior:
    """Move the leader's chances, given its `own` log-odds and the `other` prior's on the answered pairs."""
    doubt, usual = _doubt(own), _bounded(leader, leader.chance)
    design = np.column_stack([own, np.ones(len(own))])
    slope, level = np.linalg.lstsq(design * doubt[:, None], other * doubt, rcond=None)[0]
    fits = answered.log_likelihood(expit(own + _POWERS[:, None] * doubt * (other - slope * own - level)))
    power = _POWERS[np.argmax(fits - (_POWERS / _POWER_SPREAD) ** 2 / 2)]
    unforetold = _log_odds(second, leader.left, leader.right) - slope * usual - level
    return leader._replace(chance=expit(logit(leader.chance) + power * _doubt(usual) * unforetold))


def _doubt(log_odds: Floats) -> Floats:
    """Give 1 at even odds. Questions go there, so what is learnt from them fades toward the sure pairs."""
    doubt: Floats = 4 * expit(log_odds) * expit(-log_odds)
    return doubt


def _log_odds(prior: PairPrior, left: Ints, right: Ints) -> Floats:
    """Give what the prior says of any pairs, candidates or not."""
    candidates, pairs = pairs_of(prior.left, prior.right), pairs_of(left, right)
    order = np.argsort(candidates)
    chance = np.append(prior.chance[order], 0)[np.searchsorted(candidates[order], pairs)]
    return _bounded(prior, chance * among(pairs, candidates[order]))


def _bounded(prior: PairPrior, chance: Floats) -> Floats:
    log_odds: Floats = logit(np.clip(chance + (1 - chance) * prior.background, 1 - _SUREST, _SUREST))
    return log_odds
