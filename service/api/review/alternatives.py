"""Where else an item or a cluster might belong. Items are named by position."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from samewise.store.answer_index import Rows
from service.api.review.browsing import Mask

# Only the order matters. A firm answer counts as from someone who errs once in twenty times.
_ANSWER = 3.0
_UNLIKE = -10.0
_SUREST = 1e-6
# Vectors give only an order: these are the log-odds of the first place.
_NEAREST = -1.0


class Candidate(NamedTuple):
    nearest: int
    probability: float | None
    same: int
    different: int


def ranked(
    labels: NDArray[np.int64],
    subject: Mask,
    rows: Rows,
    resembling: list[tuple[int, float | None]] | None,
    limit: int,
) -> list[Candidate]:
    """Rank the other clusters by their looks and by the answers between them and the `subject`.

    `resembling` is None if the items say nothing. A cluster is then as likely as it is large.
    """
    own = labels[subject][0]
    rows = rows[subject[rows["left"]] != subject[rows["right"]]]
    others = np.where(subject[rows["left"]], rows["right"], rows["left"])
    said: dict[int, list[float]] = {}
    looks: dict[int, tuple[float, int, float | None]] = {}
    for other, value in zip(others.tolist(), rows["value"].tolist(), strict=True):
        said.setdefault(labels[other], []).append(value)
        if value > 0:
            looks[labels[other]] = _UNLIKE, other, None
    if resembling is None:
        clusters, first, sizes = np.unique(labels, return_index=True, return_counts=True)
        for at in {
            *np.argsort(-sizes, kind="stable")[: limit + len(said) + 1],
            *clusters.searchsorted(list(looks)),
        }:
            nearest = looks[clusters[at]][1] if clusters[at] in looks else int(first[at])
            looks[clusters[at]] = math.log(sizes[at] / len(labels)), nearest, None
    for place, (other, probability) in reversed(list(enumerate(resembling or ()))):
        if other < len(labels):
            looks[labels[other]] = _log_odds(probability, place), other, probability
    looks.pop(own, None)
    order = sorted(looks, key=lambda label: (-looks[label][0] - _ANSWER * sum(said.get(label, ())), label))
    values = [np.array(said.get(label, ())) for label in order[:limit]]
    return [
        Candidate(*looks[label][1:], int((each > 0).sum()), int((each < 0).sum()))
        for label, each in zip(order, values, strict=False)
    ]


def _log_odds(probability: float | None, place: int) -> float:
    if probability is None:
        return _NEAREST - 2 * math.log1p(place)
    return math.log((probability + _SUREST) / (1 - probability + _SUREST))
