"""Keeping the error rates from running away.

Any clustering fits answers that are taken for noise, and a wrong clustering makes answers look like
noise. Likewise, answers that are taken on trust build a clustering that agrees with them. Rates that
start to move on thin evidence would therefore keep moving.
"""

import numpy as np

from samewise.engine.bayes.odds import chance_of
from samewise.engine.core.arrays import Floats

# Each answer on a pair in full doubt adds this much to the first guess's hold.
_HOLD = 0.15
# The hold fades over this many answers an item, so that real noise shows in the end.
_FADING = 6.0
# With no second oracle to compare, more than this many invented or missed matches cannot be told
# from items that are all alike, or all different.
CEILING = np.array([0.5, 0.65])


def extra_hold(cavity: Floats, answers_an_item: float) -> float:
    """Say by how many more answers the first guess is held, while the answered pairs are in doubt."""
    guess = chance_of(cavity)
    return _HOLD * 4 * float(guess @ (1 - guess)) * float(np.exp(-answers_an_item / _FADING))
