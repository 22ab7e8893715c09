"""A model learnt on half of a table's clusters, and used with no answers on the other half.

    python -m benchmarks.accuracy.saved_models --data FOLDER [TABLE ...] [--annotator right] [--seeds 3 4 5]

The answers are simulated, as in `real_tables`. Scores are pairwise F1 on the second half, as means over the
seeds; "worst" is the least gain of any seed. The errors are 1 - F1.
"""

import argparse
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.accuracy.real_tables import TABLES, annotator, settings_for
from benchmarks.accuracy.records import f1, load
from samewise import ActiveClustering


def halves(name, data, seed):
    """Split a table by its clusters. In each half, a row's id is its position."""
    rows, truth = load(name, data, seed)
    in_first = np.random.default_rng([seed, 2]).permutation(truth.max() + 1)[truth] % 2 == 0
    return [
        ([{**rows[at], "id": str(place)} for place, at in enumerate(np.flatnonzero(chosen))], truth[chosen])
        for chosen in (in_first, ~in_first)
    ]


def taught(name, rows, truth, seed, kind, answers):
    run = ActiveClustering(rows, seed=seed, **settings_for(name, rows))
    answer, given = annotator(kind, rows, truth, seed), 0
    while given < answers:
        for query in run.ask(min(max(given // 8, 10), answers - given)):
            run.tell(query.left, query.right, answer(int(query.left), int(query.right)))
            given += 1
    return run


def scores(name, seed, options, path):
    first, (rows, truth) = halves(name, options.data, seed)
    taught(name, *first, seed, options.annotator, options.answers).save_model(path)
    settings = {"seed": seed, **settings_for(name, rows)}
    return [f1(truth, ActiveClustering(rows, model=model, **settings).labels()) for model in (None, path)]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("tables", nargs="*", default=TABLES, metavar="TABLE")
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--answers", type=int, default=500)
    parser.add_argument("--annotator", choices=["right", "random", "misled"], default="random")
    parser.add_argument("--seeds", type=int, nargs="+", default=[3, 4, 5], help="0 to 2 chose the constants")
    options = parser.parse_args()
    print(f"{'':26}without   with   worst  errors gone")
    means = []
    with TemporaryDirectory() as folder:
        for name in options.tables:
            runs = np.array([scores(name, seed, options, Path(folder, "m.json")) for seed in options.seeds])
            means.append(runs.mean(axis=0))
            report(name, *means[-1], f"{np.diff(runs).min():+.3f}")
    report("all", *np.mean(means, axis=0), "")


def report(name, without, with_model, worst):
    gone = f"{(with_model - without) / (1 - without):.0%}" if without < 0.9995 else "-"
    print(f"{name:26}{without:7.3f}{with_model:7.3f}{worst:>8}{gone:>13}", flush=True)


if __name__ == "__main__":
    main()
