"""Which hypothesis the answers favour, and whether the fields are of any use."""

from typing import NamedTuple

import numpy as np
from scipy.special import expit

from samewise.engine.arrays import Floats
from samewise.engine.priors.text.features import ONE, START, Hypotheses
from samewise.engine.priors.text.learning import Remote, fit

# The start is in question once this many matches, and this share of them, came against these log-odds.
_LEAST_UNFORESEEN, _UNFORESEEN_SHARE, _UNFORESEEN_ODDS = 5, 0.5, -3.0
# The loose model lets remote pairs match, and nobody checks those. It must lead by this much for each pair.
_LOOSE_LEAD = 0.05
# Where nothing at all matches, the fields are not to blame. Frequent matches prove little either, since
# questions aim at even odds.
_HARDLY_ANY, _FREQUENT = 0.012, 0.25
_LEAST_WEIGHT, _MOST_GAIN = 1.6, 10.0


class Verdict(NamedTuple):
    """The best pair model, and its rival that ignores the fields."""

    coefficients: Floats
    loose: bool
    suspicion: float
    """The log-odds that the fields are useless."""
    blind_chance: float
    """The chance that any pair matches, if they are."""


def verdict_on(hypotheses: Hypotheses, answered: Floats, weight: Floats, remote: Remote) -> Verdict:
    """Fit each hypothesis to the features of the answered pairs."""
    weight = _at_face_value(weight)
    close = (fit(each, answered, weight, remote) for each in (hypotheses.duplicates, hypotheses.strict))
    best, useless = max(close, key=lambda each: each.evidence), fit(hypotheses.useless, answered, weight)
    unforeseen = answered[weight > 0, START] < _UNFORESEEN_ODDS
    surprised = bool(unforeseen.sum() >= max(_LEAST_UNFORESEEN, _UNFORESEEN_SHARE * len(unforeseen)))
    loose = fit(hypotheses.loose, answered, weight) if surprised else best
    is_loose = loose.evidence > best.evidence + _LOOSE_LEAD * len(answered)
    best, blind_chance = loose if is_loose else best, float(expit(useless.coefficients[ONE]))
    credible = blind_chance > _HARDLY_ANY and (blind_chance < _FREQUENT or surprised)
    suspicion = useless.evidence - best.evidence if credible else -np.inf
    return Verdict(best.coefficients, is_loose, suspicion, blind_chance)


def _at_face_value(weight: Floats) -> Floats:
    """Keep answers that contradict the model from being ignored because they do, which would never end."""
    heard = weight.copy()
    for side in (weight > 0, weight < 0):
        if side.any():
            heard[side] *= np.clip(_LEAST_WEIGHT / np.abs(np.median(weight[side])), 1, _MOST_GAIN)
    return heard
