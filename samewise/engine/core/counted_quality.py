"""Error rates by counting, for methods that learn none."""

import numpy as np

from samewise.engine.core.arrays import Bools, Ints
from samewise.engine.core.evidence import Evidence
from samewise.engine.core.method import Quality

_Z_95 = 1.96


def counted_quality(evidence: Evidence, labels: Ints, givers: Ints, count: int) -> list[Quality]:
    """Score each of `count` givers against the gold answers, and elsewhere against the clusters.

    `givers` has an annotator or an oracle for each answer. The clusters were fitted to these same
    answers, so with few answers an item the rates come out too low.
    """
    answers, pairs = evidence.answers, evidence.pairs
    together = (labels[pairs.left] == labels[pairs.right])[answers.row]
    same = np.where(answers.truth != 0, answers.truth > 0, together)
    counted = answers.in_force & (answers.value != 0) & (givers >= 0)
    wrong = (answers.value > 0) != same
    missed, invented = (_rates(givers, counted & side, wrong, count) for side in (same, ~same))
    return [Quality(*rates) for rates in zip(missed, invented, strict=True)]


def _rates(givers: Ints, counted: Bools, wrong: Bools, count: int) -> list[tuple[float, float, float]]:
    """Return each giver's share of wrong answers within its 95% Wilson interval; with no answers, 0.5."""
    total = np.bincount(givers[counted], minlength=count)
    errors = np.bincount(givers[counted & wrong], minlength=count)
    share = np.where(total > 0, errors / np.maximum(total, 1), 0.5)
    centre = (errors + _Z_95**2 / 2) / (total + _Z_95**2)
    reach = _Z_95 * np.sqrt(total * share * (1 - share) + _Z_95**2 / 4) / (total + _Z_95**2)
    low, high = np.clip(centre - reach, 0, share), np.clip(centre + reach, share, 1)
    return list(zip(low.tolist(), share.tolist(), high.tolist(), strict=True))
