"""Ask about any pair with equal chance."""

from samewise.engine.arrays import Ints
from samewise.engine.view import View


def uniform(view: View, count: int) -> Ints:
    """Draw `count` pairs at random."""
    return view.openings.sample(count, view.rng)
