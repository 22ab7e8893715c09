"""About how many more answers the run will take, and what the next ones will buy."""

from collections.abc import Sequence

import numpy as np

from samewise.engine.bayes.accuracy.errors import Errors
from samewise.engine.bayes.accuracy.risks import Doubts
from samewise.engine.bayes.accuracy.search_cost import search_cost
from samewise.engine.bayes.likelihood.noise import Channel
from samewise.engine.core.arrays import Bools
from samewise.engine.core.method import Outlook

# The learning curve: late in a run the loss falls about as this power of the answers plus a few.
_DECAY, _HEAD_START = 5, 10
# The curve is extended to this share of the allowed loss, since the last large risks take long to rule out.
_LOSS_AT_STOP = 0.1
# The expected total is averaged over this share of the answers so far.
_SMOOTHING = 0.15
# The range runs from the forecast over this to the forecast times this.
_RANGE_FACTOR = 3
_NEXT_ANSWERS = 100


def answers_needed(
    errors: Errors,
    open_risks: Bools,
    doubts: Sequence[Doubts],
    channel: Channel,
    answers: int,
    allowed: float,
) -> float:
    """Extend the learning curve to the stop, and check that against a count of the work.

    A pair prior learns from each answer about many pairs, so under one the count is only a lower bound:
    one answer for each expected mistake.
    """
    excess = max(min(errors.loss, 1) / (_LOSS_AT_STOP * allowed), 1)
    by_curve: float = (answers + _HEAD_START) * (excess ** (1 / _DECAY) - 1)
    if doubts[0].beliefs and doubts[0].beliefs.pair_prior:
        return max(by_curve, float(errors.risks.chance @ open_risks))
    by_count = sum(
        search_cost(each.beliefs, each.risks, channel, allowed, errors.unit)
        for each in doubts
        if each.beliefs
    )
    # The count foresees no hard items and no last checks, and the curve knows nothing at the start.
    return max(by_count, float(np.sqrt(max(by_count, 1) * by_curve)))


class SteadyForecast:
    """Averages the expected total of answers over the latest rounds."""

    def __init__(self) -> None:
        self._answers, self._total = 0, 0.0

    def outlook(self, needed: float, least: int, answers: int, mendable: float) -> Outlook:
        """Take this round's forecast. `least` answers are due anyway, and `mendable` is the ARI to gain."""
        weight = min(abs(answers - self._answers) / (_SMOOTHING * answers + 1), 1) if self._total else 1
        self._answers, self._total = answers, self._total ** (1 - weight) * (answers + needed + 1) ** weight
        left = max(round(self._total - answers - 1), round(needed / _RANGE_FACTOR), least, 1)
        gain = mendable * min(_NEXT_ANSWERS / left, 1)
        return Outlook(left, max(left // _RANGE_FACTOR, 1), left * _RANGE_FACTOR, gain)
