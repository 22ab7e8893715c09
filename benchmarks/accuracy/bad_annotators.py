"""What 3 bad annotators of 10 cost the other 7, and whether the report finds them.

    python -m benchmarks.accuracy.bad_annotators [--seeds 5]

The synthetic set, with simulated annotators who take turns at random. The good ones are wrong 10% of
the time. Answers are counted until the ARI is 0.99.
"""

import argparse
from collections.abc import Callable
from statistics import median

import numpy as np

from samewise import ActiveClustering
from samewise.simulation.dataset import synthetic
from samewise.simulation.scores import ari

GOOD, BAD, WRONG, GOAL = 7, 3, 0.1, 0.99
Habit = Callable[[int, np.random.Generator], int]
HABITS: dict[str, Habit] = {
    "random": lambda truth, rng: int(rng.choice([-1, 1])),
    'always "same"': lambda truth, rng: 1,
    "inverted": lambda truth, rng: -honest(truth, rng),
}


def honest(truth: int, rng: np.random.Generator) -> int:
    return -truth if rng.random() < WRONG else truth


def play(bad: Habit | None, seed: int) -> tuple[int, bool]:
    """Return the good annotators' answers, and whether the report ranks all others behind them."""
    rng = np.random.default_rng([seed, 1])
    data = synthetic().shuffled(rng)
    cluster = {item["id"]: label for item, label in zip(data.items, data.truth, strict=True)}
    habits = [honest] * GOOD + ([bad] * BAD if bad else [])
    run, good_answers = ActiveClustering(data.items, seed=seed), 0
    while ari(data.truth, run.labels()) < GOAL:
        for query in run.ask(run.settings.batch_for(len(cluster))):
            who, truth = (
                int(rng.integers(len(habits))),
                1 if cluster[query.left] == cluster[query.right] else -1,
            )
            run.tell(query.left, query.right, habits[who](truth, rng), annotator=str(who))
            good_answers += who < GOOD
    errors = {int(who): rates.missed[1] + rates.invented[1] for who, rates in run.annotators().items()}
    return good_answers, set(sorted(errors, key=errors.__getitem__)[:GOOD]) == set(range(GOOD))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seeds", type=int, default=5)
    seeds = range(parser.parse_args().seeds)
    alone = median(play(None, seed)[0] for seed in seeds)
    print(f"{GOOD} good annotators alone: {alone:,.0f} answers", flush=True)
    for name, habit in HABITS.items():
        answers, found = zip(*(play(habit, seed) for seed in seeds), strict=True)
        print(f"with {BAD} {name}: {median(answers):,.0f}, {median(answers) / alone:.2f} times;", end=" ")
        print(f"ranked last in {sum(found)} of {len(seeds)} runs", flush=True)


if __name__ == "__main__":
    main()
