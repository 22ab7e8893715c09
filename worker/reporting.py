"""What a round says about a project beside its clusters."""

import math
import time
from collections.abc import Mapping

from samewise import ActiveClustering, Status
from samewise.run.reports import overruled
from samewise.run.values import ErrorRates
from samewise.store import Point

MOST_POINTS = 240
LONG_DOCUMENT_SECONDS = 1.0
"""The history and the error rates are long, so under load they are written only this often."""


class Reporter:
    def __init__(self, history: list[Point]) -> None:
        self._history = history
        self._timings: dict[str, float] = {}
        self._written_at = -math.inf

    def documents(self, run: ActiveClustering, status: Status, *, busy: bool) -> dict[str, object]:
        """Return what to publish. `busy` means that another round is sure to follow."""
        point = Point(
            time.time(), status.answers, float(status.spent), status.clusters, status.estimated_accuracy
        )
        self._history = extended(self._history, point)
        report = {
            name: getattr(status, name)
            for name in ("disagreement", "estimated_accuracy", "answers_needed", "waiting_for")
        }
        for name, figures in (("accuracy", run.accuracy()), ("forecast", run.forecast())):
            report[name] = figures._asdict() if figures else None
        # Every round counts them, and `run.overruled()` would make a record of each.
        report["overruled"] = len(overruled(run._state))
        documents: dict[str, object] = {"checkpoint": run.checkpoint(), "report": report}
        if not busy or time.monotonic() - self._written_at >= LONG_DOCUMENT_SECONDS:
            self._written_at = time.monotonic()
            documents |= {
                "history": self._history,
                "annotators": _rates(run.annotators()),
                "oracles": _rates(run.oracles()),
            }
        return documents

    def phase_seconds(self, run: ActiveClustering) -> dict[str, float]:
        """Return the time that each phase has taken since the last call."""
        before, self._timings = self._timings, run.timings
        return {phase: seconds - before.get(phase, 0) for phase, seconds in self._timings.items()}


def extended(history: list[Point], point: Point) -> list[Point]:
    """Return a history that ends with `point`, and is spread evenly over the answers however long it runs."""
    earlier = [each for each in history if each.answers < point.answers]
    if len(earlier) >= MOST_POINTS:
        # Keeping the first point of each stretch halves the list.
        stretch = point.answers / (MOST_POINTS // 2)
        earlier = sorted({each.answers // stretch: each for each in reversed(earlier)}.values(), key=_answers)
    return [*earlier, point]


def _answers(point: Point) -> int:
    return point.answers


def _rates(rates: Mapping[str, ErrorRates]) -> dict[str, object]:
    return {
        name: [[round(bound, 4) for bound in rate] for rate in (each.missed, each.invented)]
        for name, each in rates.items()
    }
