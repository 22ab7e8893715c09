"""How far the fields are believed, against a model in which any two items match at one rate."""

from typing import NamedTuple

import numpy as np
from scipy.special import expit, logsumexp

from samewise.engine.core.arrays import Bools, Floats
from samewise.engine.priors.records.learning import face_value_of, likelihoods_of

# The log-odds, before any answer, that the fields say nothing. If so, there are 2 to 100 clusters.
_BLIND, _BLIND_RATES = -3.0, np.geomspace(0.01, 0.5, 20)
# That belief acts by this power. Even a small chance for each of all pairs would swamp the candidates.
_POWER = 6


class Trust(NamedTuple):
    """It is worked out afresh in each round, so it can always come back."""

    share: float
    """The fields' part in each pair's chance."""
    blind_chance: float
    """What the rest goes by."""
    suspicion: float
    """The chance that ignoring the fields explains the answers better."""


def trust_of(weight: Floats, unlike: Bools, log_evidence: float, probed: float) -> Trust:
    """Judge the pair model by its `log_evidence` on the answered pairs, of which some are `unlike`.

    `probed` says from 0 to 1 how far random pairs have been asked. Until then the fields are not given up:
    the pairs that they leave in doubt match half of the time, just as if there were two clusters.
    """
    face_value = face_value_of(weight)
    chance, if_blind = _blind_fit(face_value)
    suspicion = float(expit(if_blind - log_evidence + _BLIND))
    # A bad start makes the fields look useless too. Only matches among unlike rows show that they are.
    shown = float(expit(_blind_fit(face_value[unlike])[1] - np.log(1 - face_value[unlike]).sum()))
    # Pairs that are mostly unlike were not chosen by the fields, so they serve as well as random ones.
    shown *= 1.0 if 2 * unlike.sum() > len(unlike) else probed
    return Trust(1 - (suspicion * shown) ** _POWER, chance, suspicion)


def _blind_fit(face_value: Floats) -> tuple[float, float]:
    """Give the expected rate of matches, and the log-probability of the answers."""
    by_rate = np.log(likelihoods_of(_BLIND_RATES[:, None], face_value)).sum(axis=1)
    total = logsumexp(by_rate)
    return float(np.exp(by_rate - total) @ _BLIND_RATES), float(total - np.log(len(by_rate)))
