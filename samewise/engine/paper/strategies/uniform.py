"""Ask about any pair with equal chance."""

from samewise.engine.core.arrays import Ints
from samewise.engine.paper.view import View


def uniform(view: View, count: int) -> Ints:
    """Draw `count` pairs at random; where pairs differ in cost, with a chance that is divided by it."""
    pool = view.openings.sample(view.pool_for(count), view.rng)
    if view.openings.costs is None:
        return pool
    # The first of several exponential clocks to ring is each one in proportion to its rate.
    return view.best(pool, 1 / view.rng.exponential(size=len(pool)), count)
