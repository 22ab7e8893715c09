"""Adding up the doubts of all layers: whether to go on, and with which oracles."""

from typing import NamedTuple

import numpy as np

from samewise.engine.bayes.judging import stopping
from samewise.engine.bayes.judging.accuracy import Risks, pairs_in_one_ari
from samewise.engine.bayes.judging.forecast import answers_needed
from samewise.engine.bayes.oracles.layers import Layer
from samewise.engine.bayes.oracles.panel import Panel
from samewise.engine.bayes.weighing.noise import Channel
from samewise.engine.core.arrays import Bools

# Cheaper oracles rest once their own doubts take up no more than this share of the allowed error.
_CHEAP_SHARE = 0.3
_CHECKS_A_FAULT = 3


class Verdict(NamedTuple):
    """Where the whole run stands."""

    accuracy: float
    stop_reason: str | None = None
    answers_needed: int | None = None
    waiting_for: tuple[int, ...] = ()


def verdict_on(
    layer: Layer, panel: Panel, channel: Channel, answers: int, target: float | None, may_stop: bool
) -> Verdict:
    """Judge the top `layer` with everything under it."""
    doubts = list(layer.doubts())
    unit = pairs_in_one_ari(layer.outcome.labels, 0) if len(doubts) > 1 else layer.outcome.pairs_in_one_ari
    risks = [layer.outcome.risks, *(each.risks._replace(cost=each.risks.cost / unit) for each in doubts[1:])]

    def within_reach(oracles: Bools) -> Risks:
        theirs = [some for some, each in zip(risks, doubts, strict=True) if (each.oracles & oracles).any()]
        return Risks._make(map(np.concatenate, zip(*theirs, strict=True)))

    everything = within_reach(panel.heard)
    accuracy = stopping.expected_accuracy(everything)
    if target is None:
        return Verdict(accuracy)
    if may_stop and (reason := stopping.stop_reason(everything, channel, answers, target)):
        return Verdict(accuracy, reason, 0 if reason == "target" else None)
    useful, higher = panel, 1 - _CHEAP_SHARE * (1 - target)
    while may_stop and len(doubts) > 1 and useful.dearer.any():
        if not stopping.stop_reason(within_reach(~useful.dearer), channel, answers, higher):
            break
        useful = useful.without_cheapest()
    needed = sum(
        answers_needed(each.beliefs, some, channel, target)
        if each.beliefs
        else _CHECKS_A_FAULT * int((some.chance * some.cost > (1 - target) / max(len(some.cost), 1)).sum())
        for some, each in zip(risks, doubts, strict=True)
    )
    if useful.heard.all():
        return Verdict(accuracy, None, needed)
    awaited = tuple(np.flatnonzero(useful.heard & useful.available).tolist())
    return Verdict(accuracy, None if awaited else "budget", needed, awaited)
