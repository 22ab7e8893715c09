"""How much one answer is expected to tell, in nats, given how likely "same" is beforehand."""

import numpy as np

from samewise.engine.bayes.likelihood.noise import Channel
from samewise.engine.bayes.odds import chance_of
from samewise.engine.core.arrays import Floats
from samewise.engine.core.jit import kernel

_SPAN = 20.0
GRID = np.linspace(-_SPAN, _SPAN, 161)


def information_tables(channel: Channel) -> Floats:
    """Tabulate each oracle's mutual information over the log-odds in `GRID`."""
    same, different = chance_of(GRID)[:, None], chance_of(-GRID)[:, None]
    if_same, if_different = channel.if_same[:, None], channel.if_different[:, None]
    overall = same * if_same + different * if_different
    terms = same * if_same * np.log(if_same / overall) + different * if_different * np.log(
        if_different / overall
    )
    tables: Floats = np.maximum(terms.sum(axis=-1), 1e-30)
    return tables


def at_even_odds(channel: Channel) -> Floats:
    """Give what one answer of each oracle tells about a pair that is in full doubt."""
    return information_tables(channel)[:, len(GRID) // 2]


@kernel
def information(table: Floats, log_odds: float) -> float:
    """Read a table over `GRID`. Beyond it, the worth of an answer falls with the doubt."""
    place = (min(max(log_odds, -_SPAN), _SPAN - 1e-6) + _SPAN) / (2 * _SPAN) * (len(table) - 1)
    below = int(place)
    value: float = table[below] + (place - below) * (table[below + 1] - table[below])
    return value * float(np.exp(_SPAN - abs(log_odds))) if abs(log_odds) > _SPAN else value
