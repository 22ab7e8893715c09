"""What a run says about itself."""

from collections.abc import Mapping, Sequence

import numpy as np

from samewise.engine.core.arrays import Ints
from samewise.engine.core.counted_quality import counted_quality
from samewise.engine.core.method import Quality
from samewise.engine.paper.running_means import RunningMeans
from samewise.engine.paper.similarity import Violations
from samewise.run.money import from_units
from samewise.run.state import RunState
from samewise.run.values import Accuracy, ErrorRates, Forecast, Status


def stop_reason(state: RunState) -> str | None:
    """Say why to stop asking, or `None`. Queries that are out make no difference."""
    if len(state.item_index) < 2:
        return "too_few_items"
    loop, patience = state.fitted(), state.settings.patience
    out_of_patience = patience is not None and loop.quiet_answers >= patience
    return (
        loop.estimate().stop_reason or state.selector.why_empty() or ("patience" if out_of_patience else None)
    )


def status(state: RunState) -> Status:
    """Sum up where the run stands."""
    loop = state.fitted()
    estimate = loop.estimate()
    return Status(
        items=len(state.item_index),
        answers=int(state.evidence.answers.in_force.sum()),
        clusters=int(loop.labels.max(initial=-1)) + 1,
        round=state.selector.rounds,
        spent=from_units(sum(state.spending.spent)),
        disagreement=float(state.evidence.overruled(loop.labels).sum()),
        stop_reason=stop_reason(state),
        estimated_accuracy=estimate.scores.estimate if estimate.scores else None,
        answers_needed=estimate.outlook.answers if estimate.outlook else None,
        waiting_for=tuple(state.spending.names[oracle] for oracle in estimate.waiting_for),
    )


def accuracy(state: RunState) -> Accuracy | None:
    """Say how good the clusters probably are."""
    scores = state.fitted().estimate().scores
    return None if scores is None else Accuracy(*scores)


def forecast(state: RunState) -> Forecast | None:
    """Say how far it is to the stop."""
    outlook = state.fitted().estimate().outlook
    return None if outlook is None else Forecast(*outlook)


def overruled(state: RunState) -> Ints:
    """Number the answers in force that the clusters go against. "Cannot tell" is never one."""
    labels = state.fitted().labels
    answers, pairs = state.evidence.answers, state.evidence.pairs
    together = (labels[pairs.left] == labels[pairs.right])[answers.row]
    return np.flatnonzero(answers.in_force & np.where(together, answers.value < 0, answers.value > 0))


def annotator_rates(state: RunState) -> dict[str, ErrorRates]:
    """Report on each annotator who has an answer in force."""
    learnt = state.fitted().estimate().annotators
    return _rates(state, list(state.recorder.annotators), state.evidence.answers.annotator, learnt)


def oracle_rates(state: RunState) -> dict[str, ErrorRates]:
    """Report on each oracle that has an answer in force."""
    learnt = state.fitted().estimate().oracles
    return _rates(state, state.spending.names, state.evidence.answers.oracle, learnt)


def _rates(
    state: RunState, names: Sequence[str], givers: Ints, learnt: Mapping[int, Quality]
) -> dict[str, ErrorRates]:
    answers = np.bincount(
        givers[state.evidence.answers.in_force & (givers >= 0)], minlength=len(names)
    ).tolist()
    counted = counted_quality(state.evidence, state.loop.labels, givers, len(names))
    return {
        name: ErrorRates(answers[index], *learnt.get(index, counted[index]))
        for index, name in enumerate(names)
        if answers[index]
    }


def violations(state: RunState) -> int:
    """Count the pairs that the clusters go against. Under running means, σ₀ counts too, as in the paper."""
    loop = state.fitted()
    if isinstance(loop.method, RunningMeans) and loop.item_count:
        return Violations(loop.method.similarity, state.evidence, loop.labels).count
    return int(np.count_nonzero(state.evidence.overruled(loop.labels)))
