"""What a pair's surroundings say: rivals for either row count against it, and common partners for it.

A row's rivals for a partner are its other neighbours in that partner's source.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

from samewise.engine.core.arrays import Ints
from samewise.engine.core.jit import inlined, kernel
from samewise.engine.core.parallel import in_blocks
from samewise.engine.priors.records.tokens import Singles

Rows = NDArray[np.int32]

_PARTNERS = 24
_BLOCK = 100_000
# At these log-odds and below, a neighbour is neither a rival nor a partner.
_UNLIKELY = -8.0


class Rivalry(NamedTuple):
    """By cosine. Of a pair's two rows, "less" and "more" name the one where the measure is so."""

    less_shortfall: Singles
    """How far the pair falls short of a row's best."""
    more_shortfall: Singles
    less_margin: Singles
    """The root of how far it leads a row's next best."""
    more_margin: Singles
    better_rank: Singles
    worse_rank: Singles
    mutual_best: Singles


class Context(NamedTuple):
    """By the log-odds of the other pairs. All but the last two are given as log(1 + x)."""

    less_lead: Singles
    """How far the pair leads a row's best rival."""
    more_lead: Singles
    less_lag: Singles
    more_lag: Singles
    less_outranked: Singles
    more_outranked: Singles
    less_unshared: Singles
    """The likely partners that one has and the other has not."""
    more_unshared: Singles
    common_partners: Singles
    path: Singles
    """The chance of the weaker link through the best common partner."""
    overlap: Singles


class Ranking(NamedTuple):
    """Each row's best partners, best first and then -1, with the scores and the chances of those pairs."""

    source: Ints
    partners: Rows
    scores: Singles
    chances: Singles
    floor: float
    """The score of a rival that is not there."""


def by_cosine(left: Ints, right: Ints, cosine: Singles, source: Ints) -> Ranking:
    """Rank the pairs for `rivalry_of`."""
    partners, scores = _best_partners(left, right, cosine, len(source), 0.0)
    return Ranking(source, partners, scores, np.zeros(scores.shape, np.float32), 0.0)


def by_log_odds(left: Ints, right: Ints, log_odds: Singles, source: Ints) -> Ranking:
    """Rank the pairs for `context_of`."""
    partners, scores = _best_partners(left, right, log_odds, len(source), _UNLIKELY)
    return Ranking(source, partners, scores, expit(scores), _UNLIKELY)


def rivalry_of(ranking: Ranking, left: Ints, right: Ints, cosine: Singles) -> Singles:
    """Give the rows of a `Rivalry` for any pairs. A row that is paired with itself has none."""
    found = _surveyed(ranking, left, right, cosine)
    lead, lag, rank = found[:2], found[2:4], np.log1p(found[4:6])
    return np.concatenate([lag, np.sqrt(lead), rank, [(rank[1] == 0) & (left != right)]], dtype=np.float32)


def context_of(ranking: Ranking, left: Ints, right: Ints, log_odds: Singles) -> Singles:
    """Give the rows of a `Context` for any pairs. A row that is paired with itself has none."""
    found = _surveyed(ranking, left, right, log_odds)
    np.log1p(found[:-2], out=found[:-2])
    return found


def _surveyed(ranking: Ranking, left: Ints, right: Ints, scores: Singles) -> Singles:
    found = np.zeros((len(Context._fields), len(left)), np.float32)

    def survey(block: slice) -> None:
        link = np.zeros(len(ranking.source) + 1, np.float32)
        _survey(ranking, left, right, scores, block.start, block.stop, link, found)

    list(in_blocks(survey, len(left), _BLOCK))
    return found


def _best_partners(left: Ints, right: Ints, scores: Singles, rows: int, floor: float) -> tuple[Rows, Singles]:
    partners, best = np.full((rows, _PARTNERS), -1, np.int32), np.full((rows, _PARTNERS), floor, np.float32)
    _insert_all(left, right, scores, floor, partners, best)
    return partners, best


@kernel
def _insert_all(
    left: Ints, right: Ints, scores: Singles, floor: float, partners: Rows, best: Singles
) -> None:
    for pair in range(len(left)):
        if scores[pair] <= floor or left[pair] == right[pair]:
            continue
        for side in range(2):
            row, partner = (right[pair], left[pair]) if side else (left[pair], right[pair])
            place = _PARTNERS
            while place and best[row, place - 1] < scores[pair]:
                place -= 1
                if place + 1 < _PARTNERS:
                    partners[row, place + 1], best[row, place + 1] = partners[row, place], best[row, place]
            if place < _PARTNERS:
                partners[row, place], best[row, place] = partner, scores[pair]


@inlined
def _standing(
    ranking: Ranking, link: Singles, row: int, other: int, score: float
) -> tuple[float, float, float, float, float]:
    """Give the lead, the rank, the likely partners, those that are `link`ed too, and the best path."""
    rival, rank, partners, common, path = ranking.floor, 0.0, 0.0, 0.0, 0.0
    for place in range(_PARTNERS):
        third, chance = ranking.partners[row, place], ranking.chances[row, place]
        if third < 0:
            break
        if third != other:
            partners, common = partners + chance, common + chance * link[third]
            path = max(path, np.float64(chance if chance < link[third] else link[third]))
            if ranking.source[third] == ranking.source[other]:
                rival = max(rival, np.float64(ranking.scores[row, place]))
                rank += ranking.scores[row, place] > score
    return score - rival, rank, partners, common, path


@kernel
def _survey(
    ranking: Ranking,
    left: Ints,
    right: Ints,
    scores: Singles,
    first: int,
    end: int,
    link: Singles,
    found: Singles,
) -> None:
    linked = 0
    for pair in range(first, end):
        one, other = left[pair], right[pair]
        if one == other:
            continue
        if one != linked or link[ranking.partners[one, 0]] == 0:
            for place in range(_PARTNERS):
                link[ranking.partners[linked, place]] = 0
            for place in range(_PARTNERS):
                link[ranking.partners[one, place]] = ranking.chances[one, place]
            linked = one
        lead, rank, partners, _, _ = _standing(ranking, link, one, other, scores[pair])
        other_lead, other_rank, other_partners, common, path = _standing(
            ranking, link, other, one, scores[pair]
        )
        # Each mix of types in `min` and `max` is compiled apart, so they get only one.
        less, more = min(lead, other_lead), max(lead, other_lead)
        found[0, pair], found[1, pair] = max(less, 0.0), max(more, 0.0)
        found[2, pair], found[3, pair] = max(-more, 0.0), max(-less, 0.0)
        found[4, pair], found[5, pair] = min(rank, other_rank), max(rank, other_rank)
        found[6, pair] = max(min(partners, other_partners) - common, 0.0)
        found[7, pair] = max(max(partners, other_partners) - common, 0.0)
        found[8, pair], found[9, pair] = common, path
        found[10, pair] = common / ((partners + other_partners) / 2 + 0.3)
