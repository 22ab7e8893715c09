"""From the learning curves of several seeds to one row of figures."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from samewise.engine.core.arrays import Floats
from samewise.simulation.trial import Outcome


class Summary(NamedTuple):
    """Medians over the seeds. What most seeds never reached, or was not measured, is `None`."""

    answers_to_goal: float | None
    cost_to_goal: float | None
    answers: float | None
    cost: float | None
    stop: str
    ari: float | None
    ami: float | None
    area: float | None
    """The mean ARI from no answers to the horizon: the area under the curve, out of 1."""
    violations: float | None
    round_ms: float | None


def summarise(outcomes: Sequence[Outcome], goal: float, horizon: int) -> Summary:
    """Sum up the outcomes of one configuration."""
    ends, reasons = (
        [outcome.points[-1] for outcome in outcomes],
        [outcome.stop_reason for outcome in outcomes],
    )
    grid = np.linspace(0, horizon, 1001)
    times = [[point.seconds for point in outcome.points[1:]] for outcome in outcomes]
    return Summary(
        answers_to_goal=_median([first_reaching(outcome, goal) for outcome in outcomes], 0),
        cost_to_goal=_median([first_reaching(outcome, goal, "cost") for outcome in outcomes], 9),
        answers=_median([end.answers for end in ends], 0),
        cost=_median([end.cost for end in ends], 9),
        stop=max(reasons, key=reasons.count),
        ari=_median([end.ari for end in ends], 3),
        ami=_median([end.ami for end in ends], 3),
        area=_median([curve(outcome, "answers", "ari", grid).mean() for outcome in outcomes], 3),
        violations=_median([end.violations for end in ends], 0),
        round_ms=_median([1000 * sum(rounds) / len(rounds) if rounds else math.nan for rounds in times], 1),
    )


def first_reaching(outcome: Outcome, goal: float, measure: str = "answers") -> float:
    """Return the answers, or the cost, at which the ARI first reaches `goal`; infinity if it never does."""
    return next((getattr(point, measure) for point in outcome.points if point.ari >= goal), math.inf)


def curve(outcome: Outcome, x: str, y: str, grid: Floats) -> Floats:
    """Interpolate one measure against another. After its end, a run keeps its last value."""
    xs, ys = np.array([(getattr(point, x), getattr(point, y)) for point in outcome.points], float).T
    known = ~np.isnan(ys)
    return np.interp(grid, xs[known], ys[known]) if known.any() else np.full(len(grid), np.nan)


def _median(values: Sequence[float], digits: int) -> float | None:
    median = float(np.median(values))
    if not math.isfinite(median):
        return None
    rounded = round(median, digits)
    return int(rounded) if digits in (0, 9) and rounded.is_integer() else rounded
