"""Mixing pairs with a known answer into a batch."""

import numpy as np

from samewise.engine.core.arrays import Bools, Ints
from samewise.engine.core.evidence import NOBODY, Evidence
from samewise.engine.core.method import Selection
from samewise.engine.core.openings import Openings

# Whoever gave one of the last so many answers is taken to be at work.
_RECENT_ANSWERS = 200
# Answers with no annotator share one pair of error rates, which a few answers on each gold pair settle.
_POOL_ANSWERS = 5


def with_gold(
    chosen: Selection, share: float, evidence: Evidence, openings: Openings, rng: np.random.Generator
) -> Selection:
    """Give about `share` of the places in `chosen` to gold pairs that someone at work has yet to answer.

    τ does not apply to them, since every annotator should meet each one.
    """
    count = len(chosen.pairs)
    due = gold_due(evidence, openings.without(chosen.pairs), rng)[: rng.binomial(count, share)]
    kept = count - len(due)
    places = np.sort(rng.integers(kept + 1, size=len(due)))
    return Selection(
        np.insert(chosen.pairs[:kept], places, due),
        np.insert(chosen.oracles[:kept], places, openings.next_oracles(due)),
    )


def gold_due(evidence: Evidence, openings: Openings, rng: np.random.Generator) -> Ints:
    """List, in random order, the gold pairs that someone at work has yet to answer."""
    return rng.permutation(_due(np.setdiff1d(evidence.gold, openings.withheld), evidence, openings.annotator))


def _due(gold: Ints, evidence: Evidence, annotator: int | None) -> Ints:
    answers = evidence.answers
    at_work = np.unique(answers.annotator[-_RECENT_ANSWERS:] if annotator is None else [annotator])
    scored = (answers.truth != 0) & answers.in_force
    pairs, who = evidence.pairs.pair[answers.row[scored]], answers.annotator[scored]
    due: Bools = np.full(len(gold), not len(at_work))
    for one in at_work:
        theirs = np.sort(pairs[who == one])
        given = np.searchsorted(theirs, gold, side="right") - np.searchsorted(theirs, gold)
        due |= given < (_POOL_ANSWERS if one == NOBODY else 1)
    return gold[due]
