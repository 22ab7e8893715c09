"""Ask about the pairs with the fewest answers."""

import numpy as np

from samewise.engine.arrays import Ints
from samewise.engine.view import View


def frequency(view: View, count: int) -> Ints:
    """Take pairs with no answer while there are any, then those with the fewest."""
    fresh = view.unanswered(count)
    if len(fresh) == count:
        return fresh
    pairs = view.evidence.pairs
    answered = pairs.answers > 0
    repeats = view.best(pairs.pair[answered], 1 / pairs.answers[answered], count - len(fresh))
    return np.concatenate([fresh, repeats])
