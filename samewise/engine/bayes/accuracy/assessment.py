"""What one fit says of itself once its risks are calibrated. Each figure is worked out when first read."""

from functools import cached_property

import numpy as np

from samewise.engine.bayes.accuracy import stopping
from samewise.engine.bayes.accuracy.calibration import Calibration, Shifts
from samewise.engine.bayes.accuracy.errors import Errors
from samewise.engine.bayes.accuracy.risks import Doubts, Risks, Scale, joined
from samewise.engine.bayes.likelihood.information import at_even_odds
from samewise.engine.bayes.likelihood.noise import Noise
from samewise.engine.bayes.model import Model
from samewise.engine.core.arrays import Bools
from samewise.engine.core.pairs import pair_count

# A pair prior that calls everything settled is not believed until this many answers have checked it.
# Answers that tell less than a sure one need more, by the square of that ratio.
_LEAST_CHECKS, _MOST_CHECKS = 40, 200
# Cheaper oracles rest once their own doubts take up no more than this share of the allowed error.
_CHEAP_SHARE = 0.3
_LEAST_ALLOWED = 1e-6


class Assessment:
    """Of the model's last update."""

    def __init__(self, model: Model, noise: Noise, target: float | None, calibration: Calibration) -> None:
        self.model, self.noise, self.target, self._calibration = model, noise, target, calibration
        self.beliefs, self._scale = model.beliefs, Scale(model.outcome.labels)
        self.allowed = max(1 - (target or 0), _LEAST_ALLOWED)
        self.is_sampled = noise.votes.oracle_count == 1
        """Among several oracles, spot checks take the sample's place."""
        self._with_pair_prior = self.beliefs.pair_prior is not None
        self.unchecked = max(self._checks_due() - model.heard, 0) if self._with_pair_prior else 0
        """How many more answers must come before any stop."""

    def _checks_due(self) -> int:
        checks = _LEAST_CHECKS * (np.log(2) / at_even_odds(self.noise.channel()).max()) ** 2
        items = len(self.model.labels)
        return min(round(float(checks)), max(items, _LEAST_CHECKS), _MOST_CHECKS, pair_count(items))

    @cached_property
    def shifts(self) -> Shifts:
        """How far the answers correct the risks."""
        return self._calibration.shifts(self.noise, self._with_pair_prior)

    @cached_property
    def doubts(self) -> list[Doubts]:
        """The model's doubts, corrected."""
        return [each._replace(risks=self.shifts.applied_to(each.risks)) for each in self.model.doubts()]

    @cached_property
    def errors(self) -> Errors:
        """The wrong pairs that all the doubts add up to."""
        return Errors(joined([each.risks for each in self.doubts]), self._scale)

    @cached_property
    def open_risks(self) -> Bools:
        """Which risks are worth asking about."""
        return stopping.worth_asking(self.errors, self.allowed, self._with_pair_prior)

    @cached_property
    def stop_reason(self) -> str | None:
        """Why this fit alone would stop."""
        if self.unchecked:
            return None
        reason = stopping.stop_reason(self.errors, self.open_risks, self.allowed, self._untestable())
        noisy = stopping.is_noise(self.errors, self.noise.channel(), self.noise.votes.count)
        return "too_noisy" if noisy and reason != "target" else reason

    @property
    def nearness(self) -> float:
        """How near the stop is, from 0 to 1."""
        if self.target is None:
            return 0.0
        return 1.0 if self.stop_reason else min(self.allowed / self.errors.loss, 1)

    def _untestable(self) -> float:
        """Give the loss from matches that are too rare to be found, were none linked through other items."""
        risks, unmet = self.doubts[0].risks, slice(len(self.beliefs.chance), None)
        counted = float((risks.chance[unmet] * risks.pairs[unmet]) @ ~risks.askable[unmet])
        return counted * (1 / self.beliefs.unlinked - 1) / self.errors.unit

    def is_settled_for_cheap_oracles(self, risks: Risks) -> bool:
        """Tell whether the oracles that can only help with these `risks` may rest."""
        errors, allowed = Errors(risks, self._scale), _CHEAP_SHARE * self.allowed
        open_risks = stopping.worth_asking(errors, allowed, self._with_pair_prior)
        return not self.unchecked and stopping.stop_reason(errors, open_risks, allowed) is not None
