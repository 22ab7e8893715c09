"""`match` on rows that were held back from a table.

    python -m benchmarks.accuracy.matching --data FOLDER [TABLE ...] [--answers 0] [--clean] [--seeds 3]

Up to 1,000 clusters, a tenth at most, are held back whole, and one row of each is a stranger. As many others
each give up one row, which is a known record. Its first choice is right if most of that cluster's rows are
truly the same as it; "sure" also wants a probability above 0.5. A stranger is "let in" if it has no match
above 0.5. With --clean, only one row of each cluster stays. Answers are simulated, and 10% are wrong.
"""

import argparse
from pathlib import Path

import numpy as np

from benchmarks.accuracy.real_tables import TABLES
from benchmarks.accuracy.records import load
from benchmarks.accuracy.saved_models import taught
from samewise.engine.core.arrays import first_of_each


def held_back(truth, seed, clean=False):
    """Return the positions of the rows that stay, of the known records and of the strangers."""
    clusters, first = np.random.default_rng([seed, 3]).permutation(truth.max() + 1), first_of_each(truth)
    count = min(len(clusters) // 10, 1000)
    absent, others = clusters[:count], clusters[count:]
    known = first[np.isin(truth[first], others[np.bincount(truth)[others] > 1][:count])]
    staying = np.setdiff1d(np.flatnonzero(~np.isin(truth, absent)), known)
    staying = staying[first_of_each(truth[staying])] if clean else staying
    return staying, known, first[np.isin(truth[first], absent)]


def shares(name, seed, options):
    rows, truth = load(name, options.data, seed)
    staying, known, strangers = held_back(truth, seed, options.clean)
    table = [{**rows[at], "id": str(place)} for place, at in enumerate(staying)]
    run = taught(name, table, truth[staying], seed, "random", options.answers)
    labels, right, sure = run.labels(), [], []
    for at, matches in zip(known, run.match([rows[at] for at in known]), strict=True):
        right.append(
            bool(matches) and (truth[staying][labels == matches[0].cluster] == truth[at]).mean() > 0.5
        )
        sure.append(right[-1] and matches[0].probability > 0.5)
    let_in = [not found or found[0].probability <= 0.5 for found in run.match([rows[at] for at in strangers])]
    return np.mean(right), np.mean(sure), np.mean(let_in)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("tables", nargs="*", default=TABLES, metavar="TABLE")
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--answers", type=int, default=0)
    parser.add_argument("--clean", action="store_true")
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()
    print(f"{'mean (worst seed)':26}{'first choice':16}{'and sure':16}stranger let in")
    for name in options.tables:
        runs = np.array([shares(name, seed, options) for seed in range(options.seeds)])
        print(
            f"{name:26}" + "".join(f"{each.mean():.3f} ({each.min():.3f})   " for each in runs.T), flush=True
        )


if __name__ == "__main__":
    main()
