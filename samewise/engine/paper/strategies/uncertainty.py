"""Ask about the pairs whose similarity is nearest to 0."""

import numpy as np

from samewise.engine.core.arrays import Ints, distinct
from samewise.engine.paper.view import View


def uncertainty(view: View, count: int) -> Ints:
    """Score 1 - |σ|. Unanswered pairs all tie at λ, so a random sample stands for them."""
    known, means = view.similarity.answered
    fresh = view.unanswered(view.pool_for(count))
    # With enough fresh pairs at one cost, a pair that is surer than λ has no chance.
    if len(fresh) >= count and view.openings.costs is None:
        known = known[np.abs(means) <= view.similarity.start.weight]
    pairs = distinct(np.concatenate([known, fresh]))
    return view.best(pairs, 1 - np.abs(view.similarity.of(pairs)), count)
