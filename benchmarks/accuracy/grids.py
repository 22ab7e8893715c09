"""How many screens grids save over single pairs, and what careless screens do to the stop.

    python -m benchmarks.accuracy.grids [--seeds 5] [--wrong 0.1] [--vectors FILE.npy --labels FILE.npy]

By default the synthetic set, from ids alone. A simulated annotator is wrong on each answer independently, and
answers a share of the screens carelessly: at random, or by picking none or all of the candidates. Screens are
counted until the ARI is 0.99, and until the run stops by itself.
"""

import argparse
from collections.abc import Callable, Iterator
from itertools import groupby
from statistics import median
from typing import NamedTuple

import numpy as np

from samewise import ActiveClustering
from samewise.engine.core.arrays import Floats, Ints
from samewise.simulation.dataset import synthetic
from samewise.simulation.scores import ari

GOAL, GROUP, CARELESS_SHARE, MOST_ANSWERS_AN_ITEM, EARLY_SCREENS = 0.99, 8, 0.1, 60, 50
Habit = Callable[[int, np.random.Generator], Ints]
HABITS: dict[str, Habit | None] = {
    "careful": None,
    "random": lambda count, rng: rng.choice([-1, 1], count),
    "none": lambda count, rng: np.full(count, -1),
    "all": lambda count, rng: np.full(count, 1),
}


class Moment(NamedTuple):
    screens: int
    ari: float
    estimate: float
    stop_reason: str | None


def play(
    truth: Ints, vectors: Floats | None, group: int, wrong: float, habit: Habit | None, batch: int, seed: int
) -> Iterator[Moment]:
    """Yield where the run stands after each batch, until it has both stopped and reached the goal."""
    rng = np.random.default_rng([seed, 1])
    order = rng.permutation(len(truth))
    run = ActiveClustering(map(str, order), vectors=None if vectors is None else vectors[order], seed=seed)
    screens, stopped, best = 0, False, 0.0
    for _ in range(MOST_ANSWERS_AN_ITEM * len(truth) // batch):
        queries = run.ask(batch, group=group)
        runs = [list(each) for _, each in groupby(queries, lambda query: query.left)]
        for screen in runs if group > 1 else ([query] for query in queries):
            values = np.array([1 if truth[int(q.left)] == truth[int(q.right)] else -1 for q in screen])
            values = np.where(rng.random(len(screen)) < wrong, -values, values)
            if habit and rng.random() < CARELESS_SHARE:
                values = habit(len(screen), rng)
            run.tell_many((q.left, q.right, value) for q, value in zip(screen, values.tolist(), strict=True))
            screens += 1
        moment = Moment(screens, ari(truth[order], run.labels()), run.accuracy().estimate, run.stop_reason)
        yield moment
        stopped, best = stopped or run.done, max(best, moment.ari)
        if stopped and best >= GOAL:
            return


def report(name: str, runs: list[list[Moment]], baseline: float | None) -> float:
    needed = [next((each.screens for each in run if each.ari >= GOAL), np.inf) for run in runs]
    early = [next((each.ari for each in run[::-1] if each.screens <= EARLY_SCREENS), 0) for run in runs]
    stops = [next((each for each in run if each.stop_reason), run[-1]) for run in runs]
    fewer = f", {baseline / median(needed):.1f} times fewer" if baseline else ""
    print(f"{name}: {median(needed):,.0f} screens to {GOAL} ({min(needed):,} to {max(needed):,}){fewer}")
    print(f"    ARI after {EARLY_SCREENS} screens: {median(early):.3f} (lowest {min(early):.3f})")
    print(f"    stops after {median(each.screens for each in stops):,.0f}; ARI (estimate) there:", end="")
    print(*(f" {each.ari:.3f} ({each.estimate:.3f}, {each.stop_reason})" for each in stops), flush=True)
    return median(needed)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument(
        "--wrong", type=float, default=0.1, help="the share of wrong answers on a careful screen"
    )
    parser.add_argument("--batch", type=int, default=64, help="answers a round")
    parser.add_argument("--habits", nargs="*", choices=HABITS, default=list(HABITS))
    parser.add_argument("--no-baseline", action="store_true", help="leave out the single pairs")
    parser.add_argument("--vectors", help="a .npy file with one row an item")
    parser.add_argument("--labels", help="a .npy file with each item's true cluster")
    options = parser.parse_args()
    truth = (
        np.unique(np.load(options.labels), return_inverse=True)[1] if options.labels else synthetic().truth
    )
    vectors = np.load(options.vectors) if options.vectors else None

    def runs(group: int, habit: Habit | None) -> list[list[Moment]]:
        terms = (truth, vectors, group, options.wrong, habit, options.batch)
        return [list(play(*terms, seed)) for seed in range(options.seeds)]

    baseline = None if options.no_baseline else report("single pairs", runs(1, None), None)
    for name in options.habits:
        report(f"grids, {name}", runs(GROUP, HABITS[name]), baseline)


if __name__ == "__main__":
    main()
