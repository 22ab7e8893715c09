"""Does dividing each pair's score by its cost, as the paper proposes, make a project cheaper?

    python -m benchmarks.accuracy.pair_costs [--items 300] [--seeds 5] [--strategies maxexp bayes]

Ten equal clusters, with simulated answers (γ = 0.2, `paper`). Costs have a mean of 1 and are
log-normal (σ = 1), either for each item, like a text's length, or for each pair on its own.
"""

import argparse
from dataclasses import replace
from itertools import combinations, islice, product
from statistics import median

import numpy as np

from samewise.engine.core.arrays import Floats
from samewise.simulation.dataset import synthetic
from samewise.simulation.oracles import SimulatedOracle
from samewise.simulation.running import run_trials
from samewise.simulation.summary import first_reaching
from samewise.simulation.trial import Trial


def costs(count: int, seed: int) -> Floats:
    drawn: Floats = np.random.default_rng([seed, 2]).lognormal(size=count)
    return np.round(drawn / drawn.mean(), 3)


def trial(item_count: int, strategy: str, by: str, divide: bool, seed: int) -> Trial:
    data = synthetic(item_count)
    settings: dict[str, object] = {"divide_by_cost": divide, "fields": [], "target": None}
    if by == "item":
        lengths = costs(item_count, seed).tolist()
        data = replace(
            data, items=[item | {"length": cost} for item, cost in zip(data.items, lengths, strict=True)]
        )
        settings["cost_field"] = "length"
    else:
        pairs = list(combinations([item["id"] for item in data.items], 2))
        settings["pair_costs"] = [
            (*pair, cost) for pair, cost in zip(pairs, costs(len(pairs), seed).tolist(), strict=True)
        ]
    return Trial(data, strategy, {"default": SimulatedOracle(0.2, "paper")}, settings, seed, detailed=False)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--items", type=int, default=300)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--strategies", nargs="+", default=["maxexp"])
    parser.add_argument("--jobs", type=int)
    options = parser.parse_args()
    cells = list(product(options.strategies, ("item", "pair"), (False, True)))
    trials = [trial(options.items, *cell, seed) for cell in cells for seed in range(options.seeds)]
    outcomes = run_trials(trials, options.jobs)
    print("| strategy | costs by | rule | cost to ARI 0.99 | range | answers |\n|---|---|---|---|---|---|")
    for strategy, by, divide in cells:
        runs = list(islice(outcomes, options.seeds))
        spent, answers = (
            [first_reaching(run, 0.99, measure) for run in runs] for measure in ("cost", "answers")
        )
        figures = f"{median(spent):,.0f} | {min(spent):,.0f} to {max(spent):,.0f} | {median(answers):,.0f}"
        print(f"| {strategy} | {by} | {'on' if divide else 'off'} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
