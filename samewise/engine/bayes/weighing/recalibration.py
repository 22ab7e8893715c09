"""Keeping a prior's mistakes from being put down to the annotators.

If pairs that were thought doubtful all get "same", either the doubt was wrong or the annotator says yes to
everything. A prior is far likelier to be off, so its odds get the first chance to explain the answers.
"""

import numpy as np

from samewise.engine.arrays import Bools, Floats
from samewise.engine.bayes.odds import chance_of, log_odds_of, sums

_BANDS = np.array([-3.5, -2, -1, 0, 1, 2, 3.5])
# A band's odds are held as firmly as this many answers.
_STRENGTH = 2.0
_STEPS = 12
_SUREST = 4.5
# Very confident odds move only this far, so that real noise still shows against them, unless the answers
# leave them no more than the last of these log-odds.
_CONFIDENT, _LEEWAY, _REFUTED = 3.5, 1.0, 0.9


def recalibrated(unprompted: Floats, weight: Floats, confirmed: Bools) -> Floats:
    """Shift each band of the answered pairs' log-odds to the share of matches that their answers show."""
    unprompted = np.clip(unprompted, -_SUREST, _SUREST)
    band, count = np.searchsorted(_BANDS, unprompted), len(_BANDS) + 1
    pairs = np.bincount(band, minlength=count)
    claimed = sums(band, chance_of(unprompted), count) / np.maximum(pairs, 1)
    # Starting from even odds finds the explanation that trusts the answers, if there is one.
    shift = -log_odds_of(claimed)  # Even odds lead to the explanation that trusts the answers.
    for _ in range(_STEPS):
        same = sums(band, chance_of(unprompted + shift[band] + weight), count)
        shift = log_odds_of((same + _STRENGTH * claimed) / (pairs + _STRENGTH)) - log_odds_of(claimed)
    refuted = (log_odds_of(claimed) + shift) * np.sign(claimed - 0.5) < _REFUTED
    leeway = np.where((np.abs(unprompted) > _CONFIDENT) & ~refuted[band], _LEEWAY, np.inf)
    shifted = np.clip(unprompted + np.clip(shift[band], -leeway, leeway), -_SUREST, _SUREST)
    # Several who agree on "same" may know what the fields do not say.
    return np.where(confirmed, np.maximum(shifted, 0), shifted)
