"""Asking again where the clusters go against someone whose link gives them the last word."""

from dataclasses import dataclass

import numpy as np

from samewise.run.corrections import of_pair
from samewise.run.fields import prior_fields
from samewise.store import Lease, LoggedAnswer, Store
from samewise.store.answer_index import Rows
from service.api.review import browsing
from service.api.review.reasons import Dispute, reason
from service.api.routing import Call


@dataclass(frozen=True)
class _Waiting:
    answer: LoggedAnswer
    dispute: Dispute


async def is_waiting(call: Call) -> bool:
    """Whether a pair is still to be put to the caller a second time."""
    return await _first_waiting(call) is not None


async def lease_again(call: Call) -> Lease | None:
    if not (waiting := await _first_waiting(call)):
        return None
    store, project, answer, dispute = call.store, call.project_id, waiting.answer, waiting.dispute
    theirs = dispute.on_pair[dispute.on_pair["annotator"] == dispute.annotator]["id"].tolist()
    # The last word takes over the cost of the answers that it replaces, and that is one oracle's.
    others = [
        each.id
        for each in await store.answer_index.answers(project, theirs)
        if each.id != answer.id and each.oracle == answer.oracle
    ]
    why = reason(dispute, has_looks=await _has_looks(store, project, [dispute.left, dispute.right]))
    return await store.leases.ask_again(project, [answer.id, *others], why)


async def _first_waiting(call: Call) -> _Waiting | None:
    if not (call.link and call.link.last_word and (name := call.link.annotator)):
        return None
    store, project = call.store, call.project_id
    rows, annotator, landmarks = await store.answer_index.rows_for(project, name)
    clustering = await store.clusters.read(project)
    # A last word comes with an undo, and either may settle the other pairs once a round has seen it.
    if landmarks.latest_undo > clustering.entries_folded:
        return None
    last_words = rows[np.isin(rows["id"], landmarks.last_words)]
    settled = _pairs(last_words[last_words["annotator"] == annotator])
    overruled = browsing.weighed_and_overruled(rows[rows["annotator"] == annotator], clustering)
    for row in overruled[~np.isin(_pairs(overruled), settled)]:
        [answer] = await store.answer_index.answers(project, [int(row["id"])])
        was_skipped = landmarks.skips.get((name, frozenset((answer.left, answer.right))), 0) > answer.id
        # What a correction rules out, the owner has decided already.
        if not was_skipped and await store.corrections.allow(
            project, of_pair(answer.left, answer.right, answer.value)
        ):
            left, right = int(row["left"]), int(row["right"])
            return _Waiting(answer, Dispute(left, right, annotator, rows, last_words, clustering.labels))
    return None


def _pairs(rows: Rows) -> browsing.Positions:
    low, high = np.sort([rows["left"], rows["right"]], axis=0).astype(np.intp)
    pairs: browsing.Positions = high * (high - 1) // 2 + low
    return pairs


async def _has_looks(store: Store, project: str, positions: list[int]) -> bool:
    """Whether the engine has more than answers to go by."""
    settings = await store.projects.settings(project)
    if settings.strategy != "bayes":
        return False
    fields = prior_fields(settings, await store.items.at(project, positions))
    return bool(fields) or await store.items.has_vectors(project)
