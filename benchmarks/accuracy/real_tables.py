"""Pairwise F1 on every real table, as simulated answers come in, beside a plain learner.

    python -m benchmarks.accuracy.real_tables --data FOLDER [TABLE ...] [--annotators right random misled]

Annotators: "right" never errs; "random" is wrong on 10% of its answers; "misled" errs mostly on matches that
look unlike and non-matches that look alike, and the same way each time. Rows are shuffled, and a batch is an
eighth of the answers so far, or 10. Figures are medians, with the worst seed in brackets. "recall" is the
share of the true pairs among the candidates, "fall" the largest drop between two marks in any run, and "kept"
the share of distinct rows that stay apart, with no answers, once the table is cut down to one row a cluster.
"""

import argparse
import csv
import json
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.accuracy.records import f1, load
from benchmarks.peers.plain_learner import PlainLearner, trigrams
from samewise import ActiveClustering
from samewise.engine.core.arrays import first_of_each
from samewise.engine.priors.records import start

TABLES = [
    *("amazon_google", "walmart_amazon", "dblp_acm", "affiliations", "usb_sticks", "patents", "cora1295"),
    *("restaurants", "crowder_restaurant", "febrl3", "splink_fake_1000", "splink_historical_50k"),
]
DUPLICATE_FREE = {"dblp_acm"}


def settings_for(name, rows):
    if "source" not in rows[0]:
        return {}
    return {"source_field": "source", "duplicate_free": name in DUPLICATE_FREE}


def fields_of(row):
    return tuple(str(cell) for name, cell in row.items() if name not in ("id", "source"))


def annotator(kind, rows, truth, seed):
    """Return a function that answers about two positions with 1 or -1."""
    rng = np.random.default_rng([seed, 1])
    misleads = misleading(rows, truth, seed) if kind == "misled" else None

    def answer(left, right):
        wrong = misleads(left, right) if misleads else kind == "random" and rng.random() < 0.1
        return 1 if (truth[left] == truth[right]) != wrong else -1

    return answer


def misleading(rows, truth, seed):
    """Err on 1% to 28% of pairs, by how their likeness ranks among the matches': on 10% of all matches."""
    spelling, order = trigrams([" ".join(fields_of(row)) for row in rows]), np.argsort(truth, kind="stable")
    adjacent = truth[order[1:]] == truth[order[:-1]]
    of_matches = np.sort(spelling[order[1:][adjacent]].multiply(spelling[order[:-1][adjacent]]).sum(1).A1)

    def misleads(left, right):
        rank = np.searchsorted(of_matches, spelling[left].multiply(spelling[right]).sum()) / len(of_matches)
        chance = 0.01 + 0.27 * (1 - rank if truth[left] == truth[right] else rank) ** 2
        return np.random.default_rng([seed, *sorted((left, right))]).random() < chance

    return misleads


def curve(data, marks, method, kind, name, seed):
    rows, truth = load(name, data, seed)
    if method == "plain":
        run = PlainLearner(rows)
    else:
        run = ActiveClustering(rows, seed=seed, **settings_for(name, rows))
    answer, given, scores = annotator(kind, rows, truth, seed), 0, []
    for mark in marks:
        while given < mark:
            for query in run.ask(min(max(given // 8, 10), mark - given)):
                run.tell(query.left, query.right, answer(int(query.left), int(query.right)))
                given += 1
        scores.append(f1(truth, run.labels()))
    return scores


def recall(data, name):
    rows, truth = load(name, data, 0)
    pool = ActiveClustering(rows, seed=0, **settings_for(name, rows))._state.findings().fit.pool
    sizes = np.bincount(truth)
    return (truth[pool.left] == truth[pool.right]).sum() / (sizes * (sizes - 1) / 2).sum()


def kept(data, name, seed):
    rows, truth = load(name, data, seed)
    rows = [rows[position] for position in first_of_each(truth)]
    labels = ActiveClustering(rows, seed=seed, **settings_for(name, rows)).labels()
    return min(len(set(labels)) / len(set(map(fields_of, rows))), 1)


def floors(path):
    """Read the best figure for each table and mark from rows of `data,method,MARK,...`."""
    best = defaultdict(float)
    with path.open(newline="") as file:
        for row in csv.DictReader(file):
            for mark in filter(str.isdigit, row):
                best[row["data"], int(mark)] = max(best[row["data"], int(mark)], float(row[mark]))
    return best


def report(title, marks, curves, floor):
    print(f"\n{title:26}" + "".join(f"{mark:<15}" for mark in marks) + "fall")
    medians = []
    for name, futures in curves.items():
        scores = np.array([future.result() for future in futures])
        medians.append(np.median(scores, axis=0))
        cells = [
            f"{median:.3f} ({worst:.2f})" for median, worst in zip(medians[-1], scores.min(0), strict=True)
        ]
        leads = [
            f"{median - floor[name, mark]:+.3f}"
            for mark, median in zip(marks, medians[-1], strict=True)
            if (name, mark) in floor
        ]
        fall = (-np.diff(scores)).max(initial=0)
        line = f"{name:26}" + "".join(f"{cell:15}" for cell in cells) + f"{fall:.3f}"
        print(line, *(["  over the floor:", *leads] if leads else []), flush=True)
    for label, figures in (("mean", np.mean(medians, axis=0)), ("worst", np.min(medians, axis=0))):
        print(f"{label:26}" + "".join(f"{figure:<15.3f}" for figure in figures))


def prepare(weights):
    threadpool_limits(1)
    if weights:
        start.WEIGHTS = start.Weights(**json.loads(weights.read_text()))


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("tables", nargs="*", default=TABLES, metavar="TABLE")
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--answers", type=int, nargs="+", default=[0, 100, 300, 1000, 2000])
    kinds, methods = ["random", "right", "misled"], ["samewise", "plain"]
    parser.add_argument("--annotators", nargs="*", choices=kinds, default=kinds)
    parser.add_argument("--methods", nargs="+", choices=methods, default=methods)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--floors", type=Path, help='a CSV of figures to compare the "random" runs with')
    parser.add_argument("--curves-only", action="store_true", help='leave out "recall" and "kept"')
    parser.add_argument("--start", type=Path, help="other first weights, from fit_start")
    parser.add_argument("--jobs", type=int, default=2)
    options = parser.parse_args()
    data, marks, seeds = options.data, options.answers, range(options.seeds)
    with ProcessPoolExecutor(options.jobs, initializer=prepare, initargs=(options.start,)) as pool:
        for method, kind in product(options.methods, options.annotators):
            curves = {
                name: [pool.submit(curve, data, marks, method, kind, name, seed) for seed in seeds]
                for name in options.tables
            }
            floor = floors(options.floors) if options.floors and kind == "random" else {}
            report(f"{method}, {kind}", marks, curves, floor)
        if options.curves_only:
            return
        starts = {
            name: [pool.submit(recall, data, name), *(pool.submit(kept, data, name, seed) for seed in seeds)]
            for name in options.tables
        }
        print(f"\n{'':26}recall  kept")
        for name, futures in starts.items():
            found, *shares = (future.result() for future in futures)
            print(f"{name:26}{found:.3f}   {np.median(shares):.3f} ({min(shares):.3f})", flush=True)


if __name__ == "__main__":
    main()
