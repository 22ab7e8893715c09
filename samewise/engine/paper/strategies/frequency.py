"""Ask about the pairs with the fewest answers."""

import numpy as np

from samewise.engine.core.arrays import Ints
from samewise.engine.paper.view import View


def frequency(view: View, count: int) -> Ints:
    """Score 1 / (1 + answers). Unanswered pairs all tie, so a random sample stands for them."""
    fresh = view.unanswered(view.pool_for(count))
    if len(fresh) == count and view.openings.costs is None:
        return fresh
    known = view.evidence.pairs
    answered = known.answers > 0
    answers = np.concatenate([np.zeros(len(fresh)), known.answers[answered]])
    return view.best(np.concatenate([fresh, known.pair[answered]]), 1 / (1 + answers), count)
