"""Fit the weights with which the records prior starts, and write them as JSON.

    python -m benchmarks.accuracy.fit_start --data FOLDER [--without TABLE ...] [-o FILE]

Each real table is used whole, cut down to one row a cluster, with few duplicates, in two short samples, and
without its sources. Made-up tables count a third as much. A weight may only have the sign that its name
suggests, so more agreement never counts against a pair. `real_tables --start FILE` tries the result: leave
tables out here and look at them there, to see how the weights carry over.
"""

import argparse
import json
from pathlib import Path

import numpy as np
from scipy.linalg import cholesky, solve_triangular
from scipy.optimize import lsq_linear
from scipy.sparse import csr_array
from scipy.special import expit

from benchmarks.accuracy.real_tables import DUPLICATE_FREE, TABLES
from benchmarks.accuracy.records import load
from samewise.engine.core.arrays import first_of_each
from samewise.engine.core.method import Items, no_progress
from samewise.engine.priors.records import start
from samewise.engine.priors.records.context import Context, Rivalry, by_log_odds, context_of
from samewise.engine.priors.records.measuring import Measurer
from samewise.engine.priors.records.shape import shape_of
from samewise.engine.priors.records.table import ACROSS, table_of

MADE_UP = [
    *("people", "products", "addresses", "companies", "articles", "chinese", "few_duplicates"),
    *("no_duplicates", "gaps", "spellings", "cluttered", "two_shops", "sizes", "measurements", "few_letters"),
]
NAME_FIELDS = {"febrl3": ("given_name", "surname"), "splink_historical_50k": ("full_name",)}
IMPORTANCE = {"whole": 3, "cut": 2, "30 rows": 0.3, "200 rows": 0.5}
# Few of the tables have long texts, where the whole row's cosine is all there is.
MORE_CLOSENESS = {"closeness": 2.5}
# The likelihood only stands in for F1. These come from looking at the real tables' F1, and made-up sizes.
SCORE_ADJUSTMENTS = {"field_rarity": 0.5, "rarest_word": -0.5, "atomic_agreement": -0.5}
START_ADJUSTMENTS = {
    "clashing_quantity": -2.5,
    "valley_clashing_quantity": -1.5,
    "valley": 0.5,
    "across": 0.4,
}
EITHER_SIGN = ("constant", "valley", "across", "within_log_rows")
AGAINST = ("unmatched", "clash", "extra", "gap", "shortfall", "rank", "lag", "unshared", "one_of_several")


class Case:
    """One version of a table, with a weighted sample of its candidates that favours the hard ones."""

    def __init__(self, name, version, rows, truth):
        self.name, self.version, self.truth = name, version, truth
        origins = np.unique([row.get("source", "") for row in rows], return_inverse=True)[1]
        free = origins if name in {*DUPLICATE_FREE, "two_shops"} and origins.any() else None
        fields = [{key: cell for key, cell in row.items() if key not in ("id", "source")} for row in rows]
        self.table = table_of(Items(len(rows), fields, None, free, origins=origins))
        self.pairs = pairs = Measurer(self.table, no_progress).neighbours()
        cluster = np.zeros(len(self.table.source), np.int64)
        cluster[self.table.row_of] = truth
        self._sample(cluster[pairs.left] == cluster[pairs.right])

    def _sample(self, same):
        like, distinct = dict(start.score_terms(self.pairs)), self.pairs.left != self.pairs.right
        hardness = 5 * like["closeness"].clip(0, 0.6) + 2 * (like["shared_code"] + like["rarest_word"])
        hardness += 2 * (self.pairs.relation == ACROSS) - 3 * Rivalry(*self.pairs.rivalry).more_shortfall
        hardness, size = np.exp(hardness) * ~same, np.clip(2 * len(self.truth), 2000, 20_000)
        chance = np.where(same, size / 3 / (same.sum() + 1), hardness * size / hardness.sum()).clip(0, 1)
        self.drawn = np.flatnonzero(np.random.default_rng(0).random(len(chance)) < chance * distinct)
        importance = IMPORTANCE.get(self.version, 1) * (0.33 if self.name in MADE_UP else 1)
        self.same = same[self.drawn]
        self.weight = importance / (same.sum() + 0.15 * len(self.truth) + 10) / chance[self.drawn]

    def score(self, weights):
        self.scores = start.weighed(start.score_terms(self.pairs), weights)
        self.shape = shape_of(self.pairs, self.scores, self.table)

    def start_terms(self):
        return start.start_terms(self.pairs, self.scores, self.shape, self.table)

    def context_terms(self, log_odds):
        yield "constant", np.ones_like(log_odds)
        yield "start", self.start
        left, right = self.pairs.left, self.pairs.right
        ranking = by_log_odds(left, right, log_odds, self.table.source)
        yield from zip(Context._fields, context_of(ranking, left, right, log_odds), strict=True)


def versions(name, data):
    rows, truth = load(name, data, 0)
    rng = np.random.default_rng(0)

    def part(positions, rows=rows):
        return [rows[position] for position in positions], truth[positions]

    chosen = np.arange(len(rows)) if len(rows) < 30_000 else np.flatnonzero(truth % 3 == 0)
    yield "whole", *part(chosen)
    if name in MADE_UP:
        yield "200 rows", *part(np.flatnonzero(truth < truth.max() * 100 / len(rows)))
        return
    first = first_of_each(truth)
    yield "cut", *part(first)
    if name in NAME_FIELDS:
        yield "cut, names alone", *part(first, [{key: row[key] for key in NAME_FIELDS[name]} for row in rows])
    if "source" in rows[0]:
        plain = [{key: cell for key, cell in row.items() if key != "source"} for row in rows]
        yield "no sources", *part(chosen, plain)
        yield "cut, no sources", *part(first, plain)
    others = rng.permutation(np.setdiff1d(np.arange(len(rows)), first))
    yield "few duplicates", *part(np.append(first, others[: max(len(first) // 10, 5)]))
    for size in (30, 200):
        members = (np.flatnonzero(truth == cluster)[: size // 6] for cluster in rng.permutation(len(first)))
        yield (
            f"{size} rows",
            *part(np.concatenate([next(members) for _ in range(min(size, len(first)))])[:size]),
        )


def fitted(observations, ridge, own_constants=False):
    """Fit a logistic model to pairs of a case and its terms. Each case may have a constant of its own."""
    cases, columns = [], []
    for case, terms in observations:
        named = {name: values[case.drawn] for name, values in terms}
        cases.append(case)
        columns.append(np.column_stack(list(named.values())))
    features, count = np.vstack(columns).astype(np.float64), len(named)
    same, weight = (np.concatenate([getattr(case, part) for case in cases]) for part in ("same", "weight"))
    owner = np.repeat(np.arange(len(cases)), [len(case.drawn) for case in cases])
    owned = csr_array((np.ones(len(owner)), (owner, np.arange(len(owner)))))
    signs = [0 if name in EITHER_SIGN else -1 if any(w in name for w in AGAINST) else 1 for name in named]
    signs = np.append(signs, np.zeros(len(cases)))
    bounds = np.where(signs > 0, 0, -np.inf), np.where(signs < 0, 0, np.inf)
    ridges = [1e-4 if name in EITHER_SIGN else ridge for name in named]
    ridges = np.append(ridges, np.full(len(cases), 0.003 if own_constants else 1e3))

    def log_odds(terms):
        return features @ terms[:count] + terms[count:][owner]

    def loss(terms):
        odds = log_odds(terms)
        return weight @ (np.logaddexp(0, odds) - same * odds) + ridges @ terms**2 / 2

    terms, gain = np.zeros(len(signs)), np.inf
    while gain > 0.01:
        chance = expit(log_odds(terms))
        spread, error = weight * chance * (1 - chance), weight * (same - chance)
        scaled = features * spread[:, None]
        curvature = np.block(
            [[scaled.T @ features, (owned @ scaled).T], [owned @ scaled, np.diag(owned @ spread)]]
        )
        root = cholesky(curvature + np.diag(ridges))
        slope = np.append(features.T @ error, owned @ error) - ridges * terms
        target = root @ terms + solve_triangular(root, slope, trans="T")
        step, before = lsq_linear(root, target, bounds, method="bvls").x - terms, loss(terms)
        while (gain := before - loss(terms + step)) < 0:
            step /= 2
        terms += step
    return {name: value for name, value in zip(named, terms.round(2).tolist(), strict=False) if value}


def adjusted(weights, changes):
    return weights | {name: round(weights.get(name, 0) + change, 2) for name, change in changes.items()}


def weights_for(cases):
    score = fitted(((case, start.score_terms(case.pairs)) for case in cases), 0.3, own_constants=True)
    score = adjusted(score, MORE_CLOSENESS)
    for case in cases:
        case.score(score)
    first = fitted(((case, case.start_terms()) for case in cases), 0.05)
    for case in cases:
        case.start = start.weighed(case.start_terms(), first)
    context = fitted(((case, case.context_terms(case.start)) for case in cases), 0.05)
    # The same weights serve again for the context that they lead to.
    again = [(case, start.weighed(case.context_terms(case.start), context)) for case in cases]
    both = [*again, *((case, case.start) for case in cases)]
    context = fitted(((case, case.context_terms(log_odds)) for case, log_odds in both), 0.3)
    return start.Weights(adjusted(score, SCORE_ADJUSTMENTS), adjusted(first, START_ADJUSTMENTS), context)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--without", nargs="+", default=[], choices=TABLES, metavar="TABLE")
    parser.add_argument("-o", "--output", type=Path, default=Path(start.__file__).with_name("start.json"))
    options = parser.parse_args()
    names = [name for name in [*TABLES, *MADE_UP] if name not in options.without]
    cases = [Case(name, *version) for name in names for version in versions(name, options.data)]
    options.output.write_text(json.dumps(weights_for(cases)._asdict(), indent=2) + "\n")


if __name__ == "__main__":
    main()
