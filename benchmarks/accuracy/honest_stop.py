"""Whether `bayes` knows how good its result is: the stop, the estimates, and `confidence`.

    python -m benchmarks.accuracy.honest_stop [--projects 120] [--data FOLDER] [--plot FILE]

Each project draws its shape and its share of wrong answers, and runs at the default settings until it
stops by itself. Its answers are simulated. With FOLDER, replays of landmarks/ join the plot.
"""

import argparse
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.support.playing import Play, recorded, simulated
from samewise.engine.core.arrays import Floats, Ints

SHAPES = ("equal", "skewed", "singletons")
BINS = np.array([0, 0.1, 0.3, 0.5, 0.7, 0.85, 0.95, 0.99, 1.001])
REPLAYS = 10


class Ending(NamedTuple):
    reason: str
    ari: float
    answers: int
    confidence: Floats
    """Of every item, at several moments of the run."""
    right: Floats
    forecast: float
    """Halfway, the answers said to be still needed, over those that were."""


def draw_truth(shape: str, rng: np.random.Generator) -> Ints:
    clusters = round(2 * 50 ** rng.random())
    count = int(rng.integers(max(60, 2 * clusters), 301))
    if shape == "equal":
        return np.arange(count) % clusters
    alone = clusters // 2 if shape == "singletons" else 0
    shares = 1 / np.arange(1, clusters - alone + 1)
    return np.append(np.arange(clusters), rng.choice(len(shares), count - clusters, p=shares / shares.sum()))


def play_out(play: Play) -> Ending:
    moments, forecasts, next_moment = [], [], len(play.truth)
    while not play.run.done and play.round():
        forecasts.append((play.answers, play.run.status().answers_needed or 0))
        if play.answers >= next_moment or play.run.done:
            moments.append((play.run.confidence_array(), play.placed_right()))
            next_moment = 1.3 * play.answers
    given, needed = forecasts[(len(forecasts) - 1) // 2]
    confidence, right = np.concatenate(moments, axis=1)
    forecast = needed / max(play.answers - given, 1)
    return Ending(str(play.run.stop_reason), play.ari(), play.answers, confidence, right, forecast)


def simulated_project(seed: int) -> Ending:
    rng = np.random.default_rng([seed, 2])
    shape, wrong = SHAPES[seed % len(SHAPES)], (0, 0.05, 0.1, 0.15, 0.2)[seed % 5]
    truth = draw_truth(shape, rng)
    end = play_out(Play(truth, simulated(truth, 2 * wrong), seed))
    print(
        f"{len(truth):3} items, {truth.max() + 1:3} clusters, {shape:10} {wrong:3.0%} wrong: {end.reason:13}",
        f"at {end.answers / len(truth):5.1f} answers an item, ARI {end.ari:.3f}",
        flush=True,
    )
    return end


def calibration(endings: list[Ending]) -> tuple[Floats, Floats]:
    """Return the mean confidence and the share of items placed right, for each bin that has any."""
    confidence, right = np.concatenate([(end.confidence, end.right) for end in endings], axis=1)
    bins = np.digitize(confidence, BINS)
    stated, found = np.array(
        [(confidence[bins == b].mean(), right[bins == b].mean()) for b in np.unique(bins)]
    ).T
    return stated, found


def report(title: str, endings: list[Ending]) -> None:
    print(f"\n{title}")
    for reason, count in Counter(end.reason for end in endings).most_common():
        scores = np.array([end.ari for end in endings if end.reason == reason])
        print(f"{count} stopped at {reason}: {(scores >= 0.98).sum()} at ARI 0.98 or more,", end=" ")
        print(f"mean {scores.mean():.3f}, lowest {scores.min():.3f}")
    print(
        "forecast over truth, deciles 1, 5, 9:",
        np.quantile([e.forecast for e in endings], [0.1, 0.5, 0.9]).round(2),
    )
    for name, values in zip(("confidence", "placed right"), calibration(endings), strict=True):
        print(f"{name:12}", *(f"{value:.3f}" for value in values))


def plot(results: dict[str, list[Ending]], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(5.5, 5), layout="constrained")
    axes = figure.subplots()
    axes.plot([0, 1], [0, 1], ":", color="grey")
    for title, endings in results.items():
        axes.plot(*calibration(endings), "o-", label=title)
    axes.set(xlabel="confidence", ylabel="share of items in the right cluster")
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False)
    figure.savefig(path, dpi=100)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--projects", type=int, default=120)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--data", type=Path)
    parser.add_argument("--plot", type=Path)
    options = parser.parse_args()
    seeds = range(options.first_seed, options.first_seed + options.projects)
    results = {f"{len(seeds)} simulated projects": [simulated_project(seed) for seed in seeds]}
    if options.data:
        truth, source = recorded(options.data / "landmarks")
        results[f"{REPLAYS} replays of landmarks"] = [
            play_out(Play(truth, source, s)) for s in range(REPLAYS)
        ]
    for title, endings in results.items():
        report(title, endings)
    if options.plot:
        plot(results, options.plot)


if __name__ == "__main__":
    main()
