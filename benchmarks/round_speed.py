"""A whole maxexp round, against a plain dense numba version timed in the same run.

    python -m benchmarks.round_speed [--items 1000] [--batch 500] [--seeds 3]

Each run goes from no answers to ARI 0.99 on 10 equal clusters with simulated noise (γ = 0.2, `paper`).
A round is `ask`, one `tell` for each answer, and the clustering. Compilation is left out on both sides.
"""

import argparse
from collections.abc import Mapping
from statistics import mean, median
from time import perf_counter

import numpy as np

from benchmarks.dense_maxexp import DenseMaxexp
from samewise._warm import warm_up
from samewise.simulation.dataset import Dataset, synthetic
from samewise.simulation.oracles import Crowd, SimulatedOracle
from samewise.simulation.scores import ari
from samewise.simulation.trial import Trial

ORACLES = {"default": SimulatedOracle(0.2, "paper")}
VARIANTS: dict[str, Mapping[str, object]] = {
    "samewise": {},
    "samewise, restart_share=0": {"restart_share": 0},
}


def dense_rounds(data: Dataset, batch: int, seed: int) -> list[float]:
    crowd, run = (
        Crowd(ORACLES, data.truth, np.random.default_rng([seed, 1])),
        DenseMaxexp(len(data.items), seed),
    )
    seconds = []
    while ari(data.truth, run.labels) < 0.99:
        began = perf_counter()
        left, right = run.ask(batch)
        asked = perf_counter()
        values = crowd.answer("default", left, right)
        answered = perf_counter()
        run.tell(left, right, values)
        seconds.append(asked - began + perf_counter() - answered)
    return seconds


def sparse_rounds(data: Dataset, batch: int, seed: int, settings: Mapping[str, object]) -> list[float]:
    trial = Trial(data, "maxexp", ORACLES, {"batch_size": batch, **settings}, seed, detailed=False)
    return [point.seconds for point in trial.run().points[1:]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--items", type=int, default=1000)
    parser.add_argument("--batch", type=int, default=500)
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()
    warm_up(["maxexp"])
    dense_rounds(synthetic(30, 3), 20, 0)

    data = synthetic(options.items)
    runs: dict[str, list[list[float]]] = {name: [] for name in ["dense numba", *VARIANTS]}
    for seed in range(options.seeds):
        runs["dense numba"].append(dense_rounds(data, options.batch, seed))
        for name, settings in VARIANTS.items():
            runs[name].append(sparse_rounds(data, options.batch, seed, settings))

    print("| version | ms a round | first quarter | last quarter | times faster | answers to ARI 0.99 |")
    print("|---|---|---|---|---|---|")
    baseline = median(map(mean, runs["dense numba"]))
    for name, seeds in runs.items():
        whole = median(map(mean, seeds))
        first, last = (median(np.array_split(rounds, 4)[part].mean() for rounds in seeds) for part in (0, -1))
        answers = options.batch * median(map(len, seeds))
        times = " | ".join(f"{1000 * seconds:.1f}" for seconds in (whole, first, last))
        print(f"| {name} | {times} | {baseline / whole:.1f} | {answers:,.0f} |")


if __name__ == "__main__":
    main()
