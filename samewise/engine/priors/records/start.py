"""Each pair's log-odds before any answer.

Where the table's own scores show a valley between matches and near misses, the cut goes there. Otherwise a
cautious formula decides, in which rivals and clashing details count most. The weights in `start.json` are the
same for every table; `benchmarks/accuracy/fit_start.py` fits them.
"""

import json
from collections.abc import Iterable, Mapping
from importlib.resources import files
from typing import NamedTuple

import numpy as np

from samewise.engine.priors.records.comparison import Likeness
from samewise.engine.priors.records.context import Rivalry
from samewise.engine.priors.records.measuring import RowPairs
from samewise.engine.priors.records.shape import Shape
from samewise.engine.priors.records.table import ACROSS, Table
from samewise.engine.priors.records.tokens import Singles

Terms = Iterable[tuple[str, Singles]]
"""Named measures of some pairs."""

_IDENTICAL_ODDS = 11.0


class Weights(NamedTuple):
    """The weight of each term. One that is not named has none."""

    score: Mapping[str, float]
    start: Mapping[str, float]
    context: Mapping[str, float]


WEIGHTS = Weights(**json.loads(files(__package__).joinpath("start.json").read_text()))


def weighed(terms: Terms, weights: Mapping[str, float]) -> Singles:
    """Add up the terms."""
    return np.asarray(sum(np.float32(weights.get(name, 0)) * values for name, values in terms), np.float32)


def score_terms(pairs: RowPairs) -> Terms:
    """List the terms of a score that is the log-odds but for a constant, which depends on the table."""
    yield "constant", np.ones(len(pairs.left), np.float32)
    for name, values in zip(Likeness._fields, pairs.likeness, strict=True):
        yield name, values.astype(np.float32)


def start_terms(pairs: RowPairs, scores: Singles, shape: Shape, table: Table) -> Terms:
    """List the terms of the log-odds."""
    valley, clear, with_close_row, with_clear_best = (figure[pairs.relation] for figure in shape)
    yield "valley", clear
    yield "beyond_valley", clear * (scores - valley)
    # The sizes of one product lie beyond a valley too.
    yield "valley_clashing_quantity", clear * Likeness(*pairs.likeness).clashing_quantity
    unclear = 1 - clear
    across = unclear * (pairs.relation == ACROSS)
    within = unclear - across
    for name, values in score_terms(pairs):
        yield name, unclear * values
    yield "within_log_rows", within * np.log10(np.float32(len(table.source)))
    yield "across", across
    yield "across_with_clear_best", across * np.log(with_clear_best)
    yield "within_one_of_several", within * table.source.any()
    yield "within_with_close_row", within * with_close_row
    yield "within_log_with_close_row", within * np.log(with_close_row)
    for name, values in zip(Rivalry._fields, pairs.rivalry.astype(np.float32), strict=True):
        yield f"across_{name}", across * values
        yield f"within_{name}", within * values


def scores_of(pairs: RowPairs, weights: Weights | None = None) -> Singles:
    """Score the pairs by their likeness alone."""
    return weighed(score_terms(pairs), (weights or WEIGHTS).score)


def start_of(pairs: RowPairs, shape: Shape, table: Table, weights: Weights) -> Singles:
    """Give the pairs' log-odds, before their context."""
    log_odds = weighed(start_terms(pairs, scores_of(pairs, weights), shape, table), weights.start)
    return np.where(pairs.left == pairs.right, np.float32(_IDENTICAL_ODDS), log_odds)
