"""The paper's experiments on its ten data sets, with the settings of its published runs.

    python -m benchmarks.accuracy.paper --data FOLDER [--reference FILE] [--results paper.jsonl] [--plot FILE]

FOLDER holds paper/NAME.csv, as `id,cluster,features...`. The reference has the authors' medians, as
`dataset,gamma,start,strategy,answers_to_ari_0.99,final_ari`. Each finished run is appended to the
results file, and a second call goes on from there. All answers are simulated.
"""

import argparse
import csv
import json
import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from pathlib import Path
from statistics import geometric_mean, median
from typing import NamedTuple

import numpy as np
from tqdm import tqdm

from samewise.simulation.dataset import Dataset, labelled, synthetic
from samewise.simulation.oracles import SimulatedOracle
from samewise.simulation.running import run_trials
from samewise.simulation.summary import first_reaching
from samewise.simulation.trial import PUBLISHED_SETTINGS, QECC, Outcome, Point, Trial, paper_batch

SMALL = ("synthetic", "ecoli", "user_knowledge")
OTHERS = ("forest_type_mapping", "20newsgroups", "cardiotocography", "cifar10", "mnist", "mushrooms", "yeast")
STRATEGIES = ("maxexp", "maxmin", "uncertainty", "frequency", "uniform", QECC)
CONDITIONS = list(product(("random", "kmeans"), (0.2, 0.4)))


class Cell(NamedTuple):
    dataset: str
    strategy: str
    start: str
    noise: float


Results = dict[Cell, dict[int, Outcome]]


def load(folder: Path, name: str) -> Dataset:
    if name == "synthetic":
        return synthetic(with_vectors=True)
    table = np.loadtxt(folder / "paper" / f"{name}.csv", delimiter=",", skiprows=1)
    labels = {str(row): str(label) for row, label in enumerate(table[:, 1])}
    return labelled([{"id": item} for item in labels], labels, table[:, 2:])


def planned(options: argparse.Namespace) -> Iterator[tuple[Cell, Trial]]:
    for name in options.sets:
        data = load(options.data, name)
        for strategy, (start, noise) in product(STRATEGIES if name in SMALL else ["maxexp"], CONDITIONS):
            seeds = options.maxexp_seeds if name in SMALL and strategy == "maxexp" else options.seeds
            # The authors gave k-means the true number of classes.
            groups = len(data.classes) if start == "kmeans" else 10
            settings = {"batch_size": paper_batch(len(data.items)), "start": start, "start_groups": groups}
            oracles = {"default": SimulatedOracle(noise, "mild")}
            trial = Trial(data, strategy, oracles, PUBLISHED_SETTINGS | settings, detailed=False)
            for seed in range(seeds):
                yield Cell(name, strategy, start, noise), replace(trial, seed=seed)


def run_missing(options: argparse.Namespace) -> Results:
    results: Results = defaultdict(dict)
    with options.results.open("a+") as file:
        file.seek(0)
        for cell, seed, points in map(json.loads, file):
            results[Cell(*cell)][seed] = Outcome([Point(*point) for point in points], "", [])
        missing = [(cell, trial) for cell, trial in planned(options) if trial.seed not in results[cell]]
        missing.sort(key=lambda plan: plan[1].seed)
        outcomes = run_trials([trial for _, trial in missing], options.jobs)
        for (cell, trial), outcome in zip(tqdm(missing, disable=None), outcomes, strict=True):
            results[cell][trial.seed] = outcome
            print(
                json.dumps([cell, trial.seed, [point[:3] for point in outcome.points]]), file=file, flush=True
            )
    return results


def read_reference(path: Path) -> dict[Cell, float]:
    with path.open(newline="") as file:
        return {
            Cell(row["dataset"], row["strategy"], row["start"], float(row["gamma"])): float(
                row["final_ari"] if row["strategy"] == QECC else row["answers_to_ari_0.99"] or math.inf
            )
            for row in csv.DictReader(file)
        }


def figure_of(cell: Cell, outcomes: list[Outcome]) -> float:
    """QECC never reaches the goal, so it is judged by its ARI with a budget of all pairs."""
    if cell.strategy == QECC:
        return median(outcome.points[-1].ari for outcome in outcomes)
    return median(first_reaching(outcome, 0.99) for outcome in outcomes)


def print_table(results: Results, reference: dict[Cell, float], names: list[str]) -> None:
    print("| data | strategy |", " | ".join(f"{start}, γ = {noise}" for start, noise in CONDITIONS), "|")
    print("|---" * 6 + "|")
    ratios = []
    for strategy, name in product(STRATEGIES, names):
        cells, texts = [Cell(name, strategy, *condition) for condition in CONDITIONS], []
        for cell in cells if cells[0] in results else ():
            ours, theirs = figure_of(cell, list(results[cell].values())), reference.get(cell)
            if strategy == QECC:
                texts.append(f"ARI {ours:.2f}" + (f" / {theirs:.2f}" if theirs else ""))
            else:
                texts.append(
                    f"{ours:,.0f}" + (f" / {theirs:,.0f} ({ours / theirs - 1:+.0%})" if theirs else "")
                )
                ratios += [ours / theirs] if theirs else []
        if texts:
            print(f"| {name} | {strategy} |", " | ".join(texts), "|")
    if ratios:
        close = sum(abs(ratio - 1) <= 0.15 for ratio in ratios)
        print(f"\n{close} of {len(ratios)} cells within 15%; mean ratio {geometric_mean(ratios):.3f}")


def plot(results: Results, names: list[str], path: Path) -> None:
    from matplotlib.figure import Figure

    from samewise.simulation.plots import draw_curves

    figure = Figure(figsize=(4 * len(names), 3.8), layout="constrained")
    for axes, name in zip(figure.subplots(1, len(names), squeeze=False).flat, names, strict=True):
        arms = {
            strategy: list(results[Cell(name, strategy, "random", 0.2)].values()) for strategy in STRATEGIES
        }
        draw_curves(axes, arms, "answers", "ari")
        axes.set(title=name, xlim=(0, 1.05 * max(outcome.points[-1].answers for outcome in arms["uniform"])))
    figure.legend(
        *figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=6, frameon=False
    )
    figure.savefig(path, dpi=90)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--reference", type=Path)
    parser.add_argument("--results", type=Path, default=Path("paper.jsonl"))
    parser.add_argument("--plot", type=Path)
    parser.add_argument("--sets", nargs="+", choices=SMALL + OTHERS, default=SMALL + OTHERS)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--maxexp-seeds", type=int, default=8, help=f"for maxexp on {', '.join(SMALL)}")
    parser.add_argument("--jobs", type=int)
    options = parser.parse_args()
    results = run_missing(options)
    print_table(results, read_reference(options.reference) if options.reference else {}, options.sets)
    if options.plot:
        plot(results, [name for name in options.sets if name in SMALL], options.plot)


if __name__ == "__main__":
    main()
