"""Time and memory of each strategy as projects grow.

    python -m benchmarks.speed.scale [--items 1000 10000 100000] [--strategies maxexp uniform] [--each 50]

Each cell is a process of its own. It loads `--each` simulated answers an item (100 items a cluster, γ = 0.2,
`flip`; half of them within a cluster), clusters them, and plays rounds of 500. Memory is that process's peak,
Python and numba included. Times are CPU time, summed over threads.
"""

import argparse
import resource
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from time import process_time

import numpy as np

from samewise import ActiveClustering, Answer
from samewise.engine.registry import BUILT_IN_STRATEGIES
from samewise.run.warm_up import warm_up
from samewise.simulation.noise import noisy_answers

CLUSTER_SIZE, BATCH, CHUNK = 100, 500, 50_000


def load(run: ActiveClustering, item_count: int, answers: int, rng: np.random.Generator) -> None:
    for loaded in range(0, answers, CHUNK):
        count = min(CHUNK, answers - loaded)
        left = rng.integers(item_count, size=count)
        mate = left - left % CLUSTER_SIZE + (left + rng.integers(1, CLUSTER_SIZE, count)) % CLUSTER_SIZE
        right = np.where(
            rng.random(count) < 0.5, mate, (left + rng.integers(1, item_count, count)) % item_count
        )
        values = noisy_answers(left // CLUSTER_SIZE == right // CLUSTER_SIZE, 0.2, "flip", rng)
        run.tell_many(map(Answer, map(str, left.tolist()), map(str, right.tolist()), values.tolist()))


def measure(strategy: str, item_count: int, answers: int, rounds: int) -> str:
    warm_up([strategy])
    rng = np.random.default_rng(0)
    began = process_time()
    run = ActiveClustering(list(map(str, range(item_count))), strategy=strategy, seed=0)
    load(run, item_count, answers, rng)
    run.confidence_array()
    loaded = process_time()
    for _ in range(rounds):
        queries = run.ask(BATCH)
        same = [int(query.left) // CLUSTER_SIZE == int(query.right) // CLUSTER_SIZE for query in queries]
        for query, value in zip(queries, noisy_answers(same, 0.2, "flip", rng).tolist(), strict=True):
            run.tell(query.left, query.right, value)
        run.labels()
    round_ms = 1000 * (process_time() - loaded) / rounds
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    figures = f"{loaded - began:.1f} | {round_ms:,.0f} | {peak / 1e6:,.0f}"
    return f"| {strategy} | {item_count:,} | {answers:,} | {figures} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument(
        "--items", type=int, nargs="+", default=[1000, 10_000, 100_000], help="multiples of 100"
    )
    parser.add_argument("--strategies", nargs="+", choices=BUILT_IN_STRATEGIES, default=BUILT_IN_STRATEGIES)
    parser.add_argument("--each", type=int, default=50)
    parser.add_argument("--rounds", type=int, default=20)
    options = parser.parse_args()
    print("| strategy | items | answers | load, s | round, ms | peak, MB |\n|---|---|---|---|---|---|")
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as processes:
        processes.submit(
            warm_up, options.strategies
        ).result()  # Keeps the compiler's memory out of the cells.
        for item_count in options.items:
            for strategy in options.strategies:
                cell = processes.submit(
                    measure, strategy, item_count, options.each * item_count, options.rounds
                )
                print(cell.result(), flush=True)


if __name__ == "__main__":
    main()
