"""A pair prior is refitted in each round, and its count of errors jumps far more than the true one does."""

import numpy as np

# The count is averaged over this share of the answers so far, and moved by at most this factor.
_WINDOW, _MOST = 0.25, 1.4
# Below this loss the average has less and less say, since near the stop the count does fall fast.
_FULL_FROM = 0.1
# The average would lag, so it is carried forward as if the count fell with this power of the answers.
_USUAL_FALL = 0.5


class SteadyLoss:
    """A running geometric mean of the expected wrong pairs."""

    def __init__(self) -> None:
        self._answers, self._count = 0, 0.0

    def factor(self, count: float, loss: float, answers: int) -> float:
        """Take this fit's figures, and say what its `count` should be multiplied by."""
        news = answers - self._answers
        weight = min(news / (_WINDOW * answers), 1) if news > 0 and self._count else 1
        earlier = self._count * (self._answers / answers) ** _USUAL_FALL if weight < 1 else count
        self._answers, self._count = answers, earlier ** (1 - weight) * count**weight
        return float(np.clip(self._count / count, 1 / _MOST, _MOST) ** min(loss / _FULL_FROM, 1))
