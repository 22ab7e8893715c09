"""Answers until `bayes` reaches ARI 0.99 on the paper's data sets, from ids alone, in the paper's batches.

    python -m benchmarks.accuracy.bayes_targets --data FOLDER --reference FILE [--seeds 3]

FOLDER holds paper/NAME.csv. The reference has the figures to compare with, as
`dataset,gamma,authors_maxexp,graded_prototype,graded_known,flip_prototype,flip_known`.
All answers are simulated.
"""

import argparse
import csv
import math
from pathlib import Path
from statistics import geometric_mean, median

from benchmarks.accuracy.paper import load
from benchmarks.support.playing import Play, simulated
from samewise.engine.core.arrays import Ints
from samewise.simulation.noise import NOISE_KINDS, NoiseKind
from samewise.simulation.trial import paper_batch

GOAL = 0.99


def answers_to_goal(truth: Ints, noise: float, kind: NoiseKind, seed: int, limit: int) -> float:
    play = Play(truth, simulated(truth, noise, kind), seed, batch_size=paper_batch(len(truth)))
    while play.ari() < GOAL:
        if play.answers > limit or not play.round():
            return math.inf
    return play.answers


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--reference", type=Path, required=True)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--kinds", nargs="+", choices=NOISE_KINDS, default=["flip", "paper"])
    options = parser.parse_args()
    with options.reference.open() as file:
        cells = list(csv.DictReader(file))
    for kind in options.kinds:
        family = "flip" if kind == "flip" else "graded"
        columns = (f"{family}_prototype", f"{family}_known", "authors_maxexp")
        print(f"\n{kind} noise: data set, γ, median answers, and their ratio to", *columns)
        ratios = []
        for cell in cells:
            truth, limit = load(options.data, cell["dataset"]).truth, int(cell["authors_maxexp"])
            answers = median(
                answers_to_goal(truth, float(cell["gamma"]), kind, seed, limit)
                for seed in range(options.seeds)
            )
            ratios.append([answers / int(cell[column]) for column in columns])
            shown = " ".join(f"{ratio:6.3f}" for ratio in ratios[-1])
            print(f"{cell['dataset']:20} {cell['gamma']} {answers:7,.0f} {shown}", flush=True)
        for name, summary in (("geometric mean", geometric_mean), ("worst", max)):
            print(f"{name:32}", *(f"{summary(column):6.3f}" for column in zip(*ratios, strict=True)))


if __name__ == "__main__":
    main()
