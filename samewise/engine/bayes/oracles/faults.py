"""How likely it is, from a reference oracle's answers, that the cheap ones got a whole cell wrong.

In a sound cell the reference dissents at its own error rate. In a faulty one, a share of the pairs really
is the other way. The error rate, the share, and how common faulty cells are, are all summed out.
"""

from typing import NamedTuple

import numpy as np

from samewise.engine.bayes.oracles.cells import Cells, Count
from samewise.engine.core.arrays import Bools, Floats


class _Grid(NamedTuple):
    """The values that an unknown may have, and their chances before any answer."""

    values: Floats
    chances: Floats


def _grid(chances: dict[float, float]) -> _Grid:
    return _Grid(np.array(list(chances)), np.array(list(chances.values())))


# Learnt apart from `Noise`, which judges answers by the clustering and so would blame the reference.
_ERROR = _grid({0.005: 0.3, 0.02: 0.3, 0.05: 0.2, 0.1: 0.12, 0.2: 0.08})
_FAULTY_CLUSTERS = _grid({0.003: 0.3, 0.03: 0.3, 0.15: 0.25, 0.5: 0.1, 0.9: 0.05})
_SHARE_IF_MIXED = _grid({0.1: 0.1, 0.3: 0.25, 0.5: 0.5, 0.7: 0.1, 0.9: 0.05})
_SHARE_IF_SPLIT = _grid({0.25: 0.05, 0.5: 0.15, 1.0: 0.8})
# A reference that nearly always says "different" more likely faces a blind cheap oracle than is blind itself.
_YES_IF_BLIND = _grid({0.001: 1e-6, 0.35: 0.2, 0.5: 0.5, 0.7: 0.15, 0.99: 0.15})
_BLIND_REFERENCE = 0.01
_YES_ACROSS_GAPS = 6
_CLEARLY_WORSE, _SURE = 1.5, 0.8


class Faults(NamedTuple):
    """By cell."""

    chance: Floats
    share: Floats
    """The share of its pairs that are wrong, if it is faulty."""


def faults_of(cells: Cells, count: Count, exposure: Floats, cheap_error: float) -> Faults | None:
    """Judge every cell; `exposure` is a factor on its chance of being faulty beforehand.

    Return `None` if the reference seems to answer the same way inside clusters and between them.
    """
    chance, share = np.zeros((2, len(exposure)))
    evidence, errors = 0.0, -np.log(_ERROR.chances)
    # The least fault is one stray item in a cluster, or one pair across a gap.
    least = np.where(cells.inside, 2 / cells.size[cells.one], 1 / cells.pairs)
    telling = (count.assent + count.dissent > 0) | (exposure > 0)
    for side, grid in ((cells.inside, _SHARE_IF_MIXED), (~cells.inside, _SHARE_IF_SPLIT)):
        chosen = np.flatnonzero(side & telling)
        facts = np.column_stack([*count, exposure, least])[chosen]
        (chance[chosen], share[chosen]), by_error = _weigh(facts, grid)
        evidence += np.logaddexp.reduce(by_error)
        errors += by_error
    errors = np.exp(errors - np.logaddexp.reduce(errors))
    # Telling two clusters apart takes skill and confusing them none, so a worse oracle cannot join them.
    if errors[_ERROR.values > _CLEARLY_WORSE * cheap_error + _ERROR.values[1]].sum() > _SURE:
        chance[~cells.inside] = 0
    blind = _if_blind(count, cells.inside) + np.log(_BLIND_REFERENCE)
    return None if blind > evidence else Faults(chance, share)


def _weigh(facts: Floats, grid: _Grid) -> tuple[Faults, Floats]:
    """Also return the log-chance of the answers and each error rate.

    Arrays are by cell, error rate, and share or commonness.
    """
    assent, dissent, exposure, least = facts.T[..., None, None]
    error, shares = _ERROR.values[:, None], np.maximum(grid.values, least)
    rate = shares * (1 - error) + (1 - shares) * error
    if_sound = dissent * np.log(error) + assent * np.log1p(-error)
    by_share = dissent * np.log(rate) + assent * np.log1p(-rate) + np.log(grid.chances)
    if_faulty = np.logaddexp.reduce(by_share, axis=2, keepdims=True)
    before = exposure * _FAULTY_CLUSTERS.values
    faulty = if_faulty + np.log(before + 1e-300)
    either = np.logaddexp(faulty, if_sound + np.log1p(-before))
    joint = either.sum(axis=0) + np.log(np.outer(_ERROR.chances, _FAULTY_CLUSTERS.chances))
    log_likelihood = float(np.logaddexp.reduce(joint.ravel()))
    by_error = np.exp(faulty - either + joint - log_likelihood).sum(axis=2)
    share = (np.exp(by_share - if_faulty) * shares).sum(axis=2)
    chance = by_error.sum(axis=1)
    return Faults(chance, (by_error * share).sum(axis=1) / (chance + 1e-300)), np.logaddexp.reduce(
        joint, axis=1
    )


def _if_blind(count: Count, inside: Bools) -> float:
    """Give the log-likelihood of the answers if "same" comes at one unknown rate everywhere."""
    yes = np.where(inside, count.assent, count.dissent).sum()
    no = np.where(inside, count.dissent, count.assent).sum()
    if yes and count.dissent[~inside].sum() < _YES_ACROSS_GAPS:
        return -np.inf  # Inside clusters alone, a blind reference looks just like mixed clusters.
    rate, chance = _YES_IF_BLIND
    return float(np.logaddexp.reduce(yes * np.log(rate) + no * np.log1p(-rate) + np.log(chance)))
