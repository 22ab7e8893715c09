"""What vectors save, whether the stop stays honest with them, and what they cost to prepare.

Answers are simulated. See docs/results/vectors.md for the commands and the results.
"""

import argparse
import resource
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from sklearn.datasets import load_digits

from samewise import ActiveClustering
from samewise.run.warm_up import warm_up
from samewise.simulation.scores import ari

MARKS = (100, 300, 1000)


class Data(NamedTuple):
    vectors: NDArray[Any] | None
    truth: NDArray[np.int64]


class Step(NamedTuple):
    answers: int
    ari: float
    stop_reason: str | None


def blobs(count: int, clusters: int, width: int, spread: float, rng: np.random.Generator) -> Data:
    """Scatter unit normal noise around centres that are normal with the deviation `spread`."""
    truth = rng.integers(clusters, size=count)
    vectors = rng.standard_normal((count, width), np.float32)
    vectors += (spread * rng.standard_normal((clusters, width), np.float32))[truth]
    return Data(vectors, truth)


def with_exceptions(data: Data, share: float, rng: np.random.Generator) -> Data:
    """Give a share of the items a random cluster, whatever their vectors say."""
    odd = rng.random(len(data.truth)) < share
    return Data(data.vectors, np.where(odd, rng.permutation(data.truth), data.truth))


def data_sets(files: list[Path]) -> Iterator[tuple[str, Data]]:
    rng = np.random.default_rng(0)
    pixels, digits = (part[:1000] for part in load_digits(return_X_y=True))
    yield "digits", Data(pixels, digits)
    yield "random", Data(rng.standard_normal(pixels.shape), digits)
    yield "misleading", Data(blobs(1000, 10, 16, 2, rng).vectors, digits)
    yield "blobs", blobs(1000, 10, 64, 1, rng)
    yield "exceptions", with_exceptions(blobs(1000, 10, 64, 1, rng), 0.03, rng)
    yield "duplicates", blobs(1000, 400, 32, 2, rng)
    for path in files:
        if path.suffix == ".npy":
            clusters = np.loadtxt(path.with_suffix(".csv"), str, delimiter=",", skiprows=1, usecols=1)
            yield path.stem, Data(np.load(path), np.unique(clusters, return_inverse=True)[1])
            continue
        table = np.loadtxt(path, delimiter=",", skiprows=1)
        yield path.stem, Data(table[:, 2:], np.unique(table[:, 1], return_inverse=True)[1])


def play(data: Data, wrong: float, seed: int, limit: int) -> Iterator[Step]:
    """Answer in batches of 10 that grow to a twentieth of the answers so far, up to `limit`."""
    rng = np.random.default_rng([seed, 1])
    order = rng.permutation(len(data.truth))
    truth, vectors = data.truth[order], None if data.vectors is None else data.vectors[order]
    run = ActiveClustering(map(str, range(len(truth))), vectors=vectors, strategy="bayes", seed=seed)
    answers = 0
    while True:
        yield Step(answers, ari(truth, run.labels()), run.stop_reason)
        if answers >= limit:
            return
        mark = min(mark for mark in (*MARKS, limit) if mark > answers)
        for query in run.ask(min(max(10, answers // 20), mark - answers)):
            same = truth[int(query.left)] == truth[int(query.right)]
            run.tell(query.left, query.right, 1 if same != (rng.random() < wrong) else -1)
            answers += 1


def until_stop(data: Data, wrong: float, seed: int) -> list[Step]:
    steps = []
    for step in play(data, wrong, seed, 40 * len(data.truth)):
        steps.append(step)
        if step.stop_reason:
            break
    return steps


def curves(arguments: argparse.Namespace) -> None:
    print("| data | ARI at 0 | 100 | 300 | 1,000 | answers to stop | ARI then (lowest) | without vectors |")
    for name, data in data_sets(arguments.files):
        if arguments.only and name not in arguments.only:
            continue
        seeds = range(arguments.seeds)
        runs = [until_stop(data, arguments.wrong, seed) for seed in seeds]
        early = [
            [[step.ari for step in run if step.answers <= mark][-1] for run in runs] for mark in (0, *MARKS)
        ]
        cells = [f"{np.median(scores):.2f}" for scores in early] + [_ending([run[-1] for run in runs])]
        if len(set(data.truth)) <= 20 and not arguments.no_blind:
            blind = [until_stop(Data(None, data.truth), arguments.wrong, seed)[-1].answers for seed in seeds]
            cells.append(f"{np.median(blind):,.0f}")
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


def _ending(ends: list[Step]) -> str:
    scores, others = [end.ari for end in ends], sum(end.stop_reason != "target" for end in ends)
    note = f", {others} not at the target" if others else ""
    return (
        f"{np.median([end.answers for end in ends]):,.0f}{note} | {np.median(scores):.3f} ({min(scores):.3f})"
    )


def past_the_stop(arguments: argparse.Namespace) -> None:
    data = dict(data_sets([]))["digits"]
    for seed in range(arguments.seeds):
        steps = list(play(data, arguments.wrong, seed, 10_000))
        lowest = min(step.ari for step in steps if step.answers >= 2000)
        print(f"{seed}: ARI {steps[-1].ari:.3f} at {steps[-1].answers:,}, lowest from 2,000 on {lowest:.3f}")


def drawn_project(seed: int) -> tuple[str, Data, float]:
    """Draw a project's shape, and the share of its answers that are wrong."""
    rng = np.random.default_rng([seed, 2])
    count, width = int(rng.choice([100, 200, 400])), int(rng.choice([2, 8, 64]))
    clusters = int(rng.choice([2, 5, 10, 20, count // 3]))
    # The nearest two centres lie about `gap` deviations of the noise apart.
    gap, odd, wrong = rng.choice([3, 6, 12]), rng.choice([0, 0, 0.02, 0.1]), rng.choice([0, 0.1, 0.2])
    spread = gap * clusters ** (1 / width) / (2 * width) ** 0.5
    data = with_exceptions(blobs(count, clusters, width, float(spread), rng), odd, rng)
    return f"{count} items, {clusters} clusters, {width}-d, gap {gap}, odd {odd}, wrong {wrong}", data, wrong


def honesty(arguments: argparse.Namespace) -> None:
    ends = []
    for seed in range(arguments.projects):
        shape, data, wrong = drawn_project(seed)
        ends.append(until_stop(data, wrong, seed)[-1])
        print(f"{seed}: {shape}: {ends[-1]}", flush=True)
    scores = [end.ari for end in ends if end.stop_reason == "target"]
    good = sum(score >= 0.98 for score in scores)
    print(f"{len(scores)} of {len(ends)} stopped at the target, {good} with ARI 0.98 or more")


def scale(arguments: argparse.Namespace) -> None:
    rng = np.random.default_rng(0)
    warm_up(["bayes"])
    list(play(blobs(50, 5, 8, 2, rng), 0, 0, 20))
    data = blobs(arguments.items, arguments.clusters, arguments.width, arguments.spread, rng)
    began, seconds = time.process_time(), []
    for step in play(data, arguments.wrong, 0, arguments.answers):
        seconds.append(time.process_time() - began)
        if step.answers in (0, *MARKS):
            print(f"{step}, in {seconds[-1]:.1f} CPU seconds", flush=True)
        began = time.process_time()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    print(f"prepared in {seconds[0]:.1f} s, median round {np.median(seconds[1:]):.2f} s, peak {peak:.2f} GiB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parts = {"curves": curves, "long": past_the_stop, "honesty": honesty, "scale": scale}
    parser.add_argument("part", choices=parts)
    parser.add_argument(
        "files",
        nargs="*",
        type=Path,
        help="CSV files of id, cluster and features, or NAME.npy beside such a NAME.csv",
    )
    parser.add_argument("--only", nargs="*", help="names of the data sets to run")
    parser.add_argument("--no-blind", action="store_true", help="skip the runs without vectors")
    defaults = {"wrong": 0.1, "seeds": 5, "projects": 100}
    sizes = {"items": 50_000, "width": 384, "clusters": 50, "spread": 0.5, "answers": 1000}
    for name, default in (defaults | sizes).items():
        parser.add_argument(f"--{name}", type=type(default), default=default)
    arguments = parser.parse_args()
    parts[arguments.part](arguments)


if __name__ == "__main__":
    main()
