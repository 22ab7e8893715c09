"""Judging each fit: the calibrated accuracy, the stop and the forecast, and the questions that test them."""

from collections.abc import Iterator

import numpy as np

from samewise.engine.bayes.accuracy import stopping
from samewise.engine.bayes.accuracy.assessment import Assessment
from samewise.engine.bayes.accuracy.calibration import SHIFTS, Calibration
from samewise.engine.bayes.accuracy.forecast import SteadyForecast, answers_needed
from samewise.engine.bayes.accuracy.sample import draw, error_chances, sample_size
from samewise.engine.bayes.accuracy.standing_stop import StandingStop
from samewise.engine.bayes.accuracy.steady_loss import SteadyLoss
from samewise.engine.bayes.asking.planning import Plan
from samewise.engine.bayes.likelihood.noise import Noise
from samewise.engine.bayes.model import Model
from samewise.engine.core.arrays import NO_INTS, Ints
from samewise.engine.core.evidence import Evidence
from samewise.engine.core.method import Estimate, Options, Outlook
from samewise.engine.core.openings import Openings
from samewise.engine.core.pairs import items_of

# A contradicted stop still stands while the loss is within this many times what is allowed.
_HYSTERESIS = 2
_LASTING = (None, "target", "nothing_helps")
_STEPS = 1000
"""`memory` holds each shift in this many steps."""


class Monitor:
    """Outlives the fits, since predictions, a stop and a forecast all span several."""

    def __init__(self, evidence: Evidence) -> None:
        self._evidence, self._calibration, self._forecast = evidence, Calibration(evidence), SteadyForecast()
        self._loss = SteadyLoss()
        self._stop: StandingStop | None = None
        self._options: Options | None = None
        self._estimate: Estimate | None = None
        self._sample = self._waived = NO_INTS

    def observe(self, model: Model, noise: Noise, options: Options) -> None:
        """Take note of a fit. It is judged only when someone asks."""
        self._calibration.collect()
        if self._options not in (None, options):
            self._stop, self._forecast = None, SteadyForecast()
        self._options, self._estimate = options, None
        self._fit = Assessment(model, noise, options.target, self._calibration)

    def release(self, item_count: int) -> None:
        """Free the last fit, since another is coming. No stop stands for more items than it has seen."""
        del self._fit
        if self._stop and len(self._stop.labels) < item_count:
            self._stop = None

    def estimate(self) -> Estimate:
        """Judge the last fit."""
        if self._estimate is None:
            fit, votes = self._fit, self._fit.noise.votes
            reason, outlook, awaited = self._progress() if fit.target is not None else (None, None, ())
            steadying = self._loss.factor(fit.errors.count, fit.errors.loss, votes.count)
            self._estimate = Estimate(
                fit.errors.scores(fit.shifts.deviation, steadying if fit.beliefs.pair_prior else 1.0),
                outlook,
                reason,
                awaited,
                annotators=fit.noise.qualities(votes.source_annotator),
                oracles=fit.noise.qualities(votes.source_oracle),
            )
        return self._estimate

    def plans(self, openings: Openings, count: int, rng: np.random.Generator) -> Iterator[Plan]:
        """Offer the sample, and the pair prior's checks once the stop is near."""
        fit, checks = self._fit, self._checks()
        checks = checks if len(checks) and fit.is_near_stop else NO_INTS
        closed = checks[~openings.allows(checks)]
        self._waived = np.append(self._waived, np.setdiff1d(closed, openings.out))
        size = sample_size(fit.model.heard, count, rng) if fit.is_sampled else 0
        self._sample = draw(fit.beliefs, fit.model.outcome.risks, size, rng)
        pairs = np.append(checks, self._sample)
        pairs = pairs[openings.allows(pairs)]
        yield Plan(pairs, openings.next_oracles(pairs), np.full(len(pairs), np.inf))

    def predict(self, pairs: Ints) -> None:
        """Note what the risks say of the pairs that are about to be asked."""
        if (fit := self._fit).is_sampled:
            left, right = fit.beliefs.groups.labels[np.array(items_of(pairs))]
            chance = error_chances(fit.beliefs, fit.model.outcome.risks, pairs)
            self._calibration.expect(pairs, chance, left == right, np.isin(pairs, self._sample))

    def memory(self) -> int:
        """Pack the shifts and the stop into one number."""
        self.estimate()
        steps = (
            np.interp(self._fit.shifts.mean, SHIFTS[[0, -1]], [0, _STEPS - 1]).round().astype(int).tolist()
        )
        stop = _LASTING.index(self._stop.reason if self._stop else None)
        return int(1 + steps[0] + _STEPS * (steps[1] + _STEPS * stop))

    def recall(self, memory: int, labels: Ints | None) -> None:
        """Unpack a `memory`. The stop is taken over only with the `labels` that still hold."""
        rest, first = divmod(memory - 1, _STEPS)
        stop, second = divmod(rest, _STEPS)
        self._calibration.start_from(np.interp([first, second], [0, _STEPS - 1], SHIFTS[[0, -1]]))
        reason = _LASTING[stop] if stop < len(_LASTING) else None
        self._stop = (
            None if labels is None or reason is None else StandingStop.now(reason, labels, self._evidence)
        )

    def _checks(self) -> Ints:
        pair_prior = self._fit.beliefs.pair_prior
        return NO_INTS if pair_prior is None else pair_prior.checks[~np.isin(pair_prior.checks, self._waived)]

    def _progress(self) -> tuple[str | None, Outlook | None, tuple[int, ...]]:
        """Give the reason to stop, the forecast, and the oracles that the run waits for."""
        fit, checks = self._fit, len(self._checks())
        if not self._still_stands():
            done = fit.stop_reason if fit.stop_reason in _LASTING and not checks else None
            self._stop = StandingStop.now(done, fit.model.outcome.labels, self._evidence) if done else None
        elif fit.stop_reason == "target" and self._stop and not checks:
            self._stop = self._stop._replace(reason="target")
        if self._stop:
            return self._stop.reason, Outlook(0, 0, 0, 0.0) if self._stop.reason == "target" else None, ()
        if fit.stop_reason == "too_noisy":
            return fit.stop_reason, None, ()
        answers, channel = fit.noise.votes.count, fit.noise.channel()
        needed = answers_needed(fit.errors, fit.open_risks, fit.doubts, channel, answers, fit.allowed)
        mendable = min(stopping.open_loss(fit.errors, fit.open_risks), 1)
        outlook = self._forecast.outlook(needed, max(checks, fit.unchecked), answers, mendable)
        awaited = fit.model.awaited(fit.is_settled_for_cheap_oracles)
        return "budget" if awaited == () else None, outlook, awaited or ()

    def _still_stands(self) -> bool:
        if self._stop is None:
            return False
        fit, on_target = self._fit, self._stop.reason == "target"
        loss = fit.errors.loss if on_target else stopping.open_loss(fit.errors, fit.open_risks)
        return loss <= _HYSTERESIS * fit.allowed or not self._stop.is_contradicted(
            fit.model.outcome.labels, self._evidence, fit.allowed
        )
