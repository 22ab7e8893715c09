"""Adding records to a prepared table, beside preparing it with them.

    python -m benchmarks.speed.added_items --data FOLDER [TABLE ...] [--batches 5] [--seeds 0 1 2]

Half of the held-out records are random ones, and half are whole clusters. They come in batches of 100, each
followed by a round. F1 is over the pairs that hold one of them, with no answers. Times are CPU time.
"""

import argparse
from pathlib import Path
from time import process_time

import numpy as np

from benchmarks.accuracy.real_tables import settings_for
from benchmarks.accuracy.records import load
from samewise import ActiveClustering
from samewise.engine.core.arrays import Ints, renumbered

BATCH = 100


def f1_of_last(truth: Ints, labels: Ints, count: int) -> float:
    def pairs(clusters: Ints) -> int:
        sizes = [np.bincount(renumbered(each)) for each in (clusters, clusters[:-count])]
        return int(np.subtract(*(each @ (each - 1) for each in sizes)))

    return 2 * pairs(truth * len(labels) + renumbered(labels)) / (pairs(truth) + pairs(labels))


def play(name: str, data: Path, batches: int, seed: int) -> str:
    rows, truth = load(name, data, seed)
    rng, count = np.random.default_rng(seed), batches * BATCH
    by_cluster = np.argsort(rng.permutation(truth.max() + 1)[truth], kind="stable")
    late = np.append(
        by_cluster[: count // 2], rng.choice(by_cluster[count // 2 :], count // 2, replace=False)
    )
    order = np.append(np.setdiff1d(np.arange(len(rows)), late), rng.permutation(late))
    rows, truth, settings = [rows[at] for at in order], truth[order], settings_for(name, rows)

    began, run = process_time(), ActiveClustering(rows, seed=seed, **settings)
    run.ask(20)
    again, reference = process_time() - began, f1_of_last(truth, run.labels(), count)
    run, seconds = ActiveClustering(rows[:-count], seed=seed, **settings), []
    run.ask(20)
    for first in range(len(rows) - count, len(rows), BATCH):
        began = process_time()
        run.add_items(rows[first : first + BATCH])
        run.ask(20)
        seconds.append(process_time() - began)
    times = f"{seconds[0]:.2f} | {np.median(seconds[1:]):.2f} | {again:.1f}"
    return f"{times} | {f1_of_last(truth, run.labels(), count):.3f} | {reference:.3f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("tables", nargs="*", default=["splink_historical_50k"])
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--batches", type=int, default=5)
    parser.add_argument("--seeds", type=int, nargs="+", default=[0, 1, 2])
    options = parser.parse_args()
    print(
        "| table | seed | first batch, s | later ones | preparing again | F1 if added | if prepared again |"
    )
    for name in options.tables:
        for seed in options.seeds:
            print(f"| {name} | {seed} | {play(name, options.data, options.batches, seed)} |", flush=True)


if __name__ == "__main__":
    main()
