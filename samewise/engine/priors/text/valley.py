"""The score that parts matches from near misses, found without any answer.

Near misses thin out quickly as the score rises, and matches do not. So the cut goes where the fewest
pairs lie for each pair that lies beyond: at the minimum of the scores' hazard rate.
"""

import numpy as np
from scipy.ndimage import gaussian_filter1d

from samewise.engine.priors.text.columns import Singles

_STEP = 0.1
_GRID = np.arange(-14, 16, _STEP)
_LOWEST = -7.0
_BANDWIDTH = 0.4
# Imagined pairs at the cut and beyond it. Where no valley is deeper than their ratio, nothing matches.
_AT_CUT, _BEYOND = 3.0, 9.0
_WIDEST_PRIOR = 10.0


def valley(scores: Singles, by_chance: float, rows: int) -> float:
    """Choose a cut among the candidates' `scores`, clear of those that random pairs reach `by_chance`."""
    bins = np.clip((scores - _GRID[0]) / _STEP, 0, len(_GRID) - 1).astype(np.int64)
    counts = np.bincount(bins, minlength=len(_GRID)).astype(np.float64)
    density = gaussian_filter1d(counts, _BANDWIDTH / _STEP) / _STEP
    beyond = np.cumsum(counts[::-1])[::-1]
    # A short table has no shape to go by, and stays near 0.
    spread = min(np.sqrt(rows) / 2, _WIDEST_PRIOR)
    cost = np.log((density + _AT_CUT) / (beyond + _BEYOND)) + (_GRID / spread) ** 2 / 2
    allowed = np.clip(by_chance + 1, _LOWEST, 0) <= _GRID
    return float(_GRID[allowed][cost[allowed].argmin()])
