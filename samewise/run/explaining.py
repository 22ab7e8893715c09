"""Why two items of a run are together, or apart."""

import numpy as np

from samewise.engine.core.arrays import Bools
from samewise.run.chains import chain_of
from samewise.run.corrections import blocks_of, effective
from samewise.run.state import RunState
from samewise.run.values import Answer, Explanation, Link


def explain(state: RunState, left: str, right: str) -> Explanation:
    """Gather what the fields, the answers and the corrections say of a pair."""
    item_index = state.item_index
    item_index.pair(left, right)  # Refuses an unknown id, and an item with itself.
    one, other = item_index.indices([left, right]).tolist()
    findings, told, pairs = state.findings(), state.evidence.answers, state.evidence.pairs
    labels, lefts, rights = findings.labels, pairs.left[told.row], pairs.right[told.row]

    def on(one: int, other: int) -> Bools:
        found: Bools = ((lefts == one) & (rights == other)) | ((lefts == other) & (rights == one))
        return found

    def answers(chosen: Bools) -> list[Answer]:
        return state.recorder.recall(np.flatnonzero(chosen & told.in_force))

    ends, own = np.sort([labels[lefts], labels[rights]], axis=0), np.sort(labels[[one, other]])
    around = (ends[0] == own[0]) & (ends[1] == own[1]) & told.in_force
    together, chain = bool(own[0] == own[1]), []
    if together:
        same, tied = around & (told.value > 0), blocks_of(effective(state.corrections))
        called_same = zip(lefts[same].tolist(), rights[same].tolist(), strict=True)
        corrected = zip(
            item_index.indices(tied).tolist(), item_index.indices(tied.values()).tolist(), strict=True
        )
        for step in chain_of(one, other, called_same, corrected, findings.alike_within(one)):
            givers = answers(on(step.left, step.right) & same) if step.by == "answer" else []
            names = list(dict.fromkeys(each.annotator for each in givers if each.annotator is not None))
            chain.append(
                Link(item_index.ids[step.left], item_index.ids[step.right], step.by, names, step.probability)
            )
    between = [] if together else answers(around & ~on(one, other))
    return Explanation(
        left, right, together, *findings.waterfall(one, other), answers(on(one, other)), chain, between
    )
