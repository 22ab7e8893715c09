"""A whole maxexp round, against a plain dense numba version timed in the same run.

    python -m benchmarks.speed.round_speed [--items 1000] [--batch 500] [--seeds 3]

Each run goes from no answers to ARI 0.99 on 10 equal clusters with simulated noise (γ = 0.2, `paper`).
A round is `ask`, one `tell` for each answer, and the clustering. Compilation is left out on both sides.
"""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from statistics import median
from time import perf_counter, process_time

import numpy as np

from benchmarks.peers.dense_maxexp import DenseMaxexp
from samewise import ActiveClustering
from samewise.engine.core.arrays import Floats, Ints
from samewise.run.warm_up import warm_up
from samewise.simulation.noise import noisy_answers
from samewise.simulation.scores import ari

DENSE = "dense numba"
VARIANTS: dict[str, dict[str, float]] = {"samewise": {}, "samewise, `restart_share=0`": {"restart_share": 0}}


@contextmanager
def timing(seconds: Floats) -> Iterator[None]:
    """Add the block's time on the clock, and its CPU time on all threads."""
    began = perf_counter(), process_time()
    yield
    seconds += (perf_counter() - began[0], process_time() - began[1])


def dense_rounds(truth: Ints, batch: int, seed: int) -> Floats:
    run, rng, rounds = DenseMaxexp(len(truth), seed), np.random.default_rng([seed, 1]), []
    while ari(truth, run.labels) < 0.99:
        rounds.append(np.zeros(2))
        with timing(rounds[-1]):
            left, right = run.ask(batch)
        values = noisy_answers(truth[left] == truth[right], 0.2, "paper", rng)
        with timing(rounds[-1]):
            run.tell(left, right, values)
    return np.array(rounds)


def library_rounds(truth: Ints, batch: int, seed: int, settings: dict[str, float]) -> Floats:
    run = ActiveClustering(map(str, range(len(truth))), strategy="maxexp", seed=seed, **settings)
    rng, rounds = np.random.default_rng([seed, 1]), []
    while ari(truth, run.labels()) < 0.99:
        rounds.append(np.zeros(2))
        with timing(rounds[-1]):
            queries = run.ask(batch)
        same = [truth[int(query.left)] == truth[int(query.right)] for query in queries]
        values = noisy_answers(same, 0.2, "paper", rng).tolist()
        with timing(rounds[-1]):
            for query, value in zip(queries, values, strict=True):
                run.tell(query.left, query.right, value)
            run.labels()
    return np.array(rounds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--items", type=int, default=1000)
    parser.add_argument("--batch", type=int, default=500)
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()
    warm_up(["maxexp"])
    dense_rounds(np.arange(30) % 3, 20, 0)

    truth = np.arange(options.items) % 10
    runs: dict[str, list[Floats]] = {name: [] for name in [DENSE, *VARIANTS]}
    for seed in range(options.seeds):
        runs[DENSE].append(dense_rounds(truth, options.batch, seed))
        for name, settings in VARIANTS.items():
            runs[name].append(library_rounds(truth, options.batch, seed, settings))

    print("| version | ms a round | times faster | CPU ms | times less | CPU ms by quarter | answers |")
    print("|---" * 7 + "|")
    means = {name: 1000 * np.median([run.mean(axis=0) for run in runs[name]], axis=0) for name in runs}
    for name, seeds in runs.items():
        whole = " | ".join(
            f"{own:.1f} | {dense / own:.1f}" for own, dense in zip(means[name], means[DENSE], strict=True)
        )
        parts = [[part.mean() for part in np.array_split(run[:, 1], 4)] for run in seeds]
        quarters = ", ".join(f"{1000 * seconds:.1f}" for seconds in np.median(parts, axis=0))
        print(f"| {name} | {whole} | {quarters} | {options.batch * median(map(len, seeds)):,.0f} |")


if __name__ == "__main__":
    main()
