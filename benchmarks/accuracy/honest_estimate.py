"""Whether the estimate, the stop and the forecast hold on the real tables, as simulated answers come in.

    python -m benchmarks.accuracy.honest_estimate --data FOLDER [TABLE ...] [--seeds 3]

The runs are those of real_tables, and ask on past their stop. A stop is "late" if it takes over 3 times the
answers that ARI 0.99 took, or 200 more; with 10% wrong, 4 times or 400 more. TABLE:distinct is a table cut
down to one row a cluster, whose stop is late after 150 answers, or 500 with 10% wrong.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from itertools import pairwise, product
from pathlib import Path
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.accuracy.real_tables import TABLES, annotator, settings_for
from benchmarks.accuracy.records import f1, load
from samewise import Accuracy, ActiveClustering, Forecast
from samewise.engine.core.arrays import first_of_each
from samewise.simulation.scores import ari

MARKS = (300, 1000, 2000)
KINDS = {"right": (3, 200, 150), "random": (4, 400, 500)}
"""What a stop may take: a factor, a number of answers more, and a number on a list of distinct rows."""


class Step(NamedTuple):
    answers: int
    ari: float
    f1: float
    accuracy: Accuracy
    forecast: Forecast | None
    stop_reason: str | None


def play(data, name, kind, seed):
    table, _, distinct = name.partition(":")
    rows, truth = load(table, data, seed)
    answer = annotator(kind, rows, truth, seed)
    if distinct:
        kept = first_of_each(truth)
        rows, truth = [rows[position] for position in kept], truth[kept]
    run, given, steps = ActiveClustering(rows, seed=seed, **settings_for(table, rows)), 0, []
    while True:
        labels = run.labels()
        scores = ari(truth, labels), f1(truth, labels)
        steps.append(Step(given, *scores, run.accuracy(), run.forecast(), run.stop_reason))
        if given >= MARKS[-1] or (distinct and (run.done or given >= MARKS[1])):
            return steps
        mark = min(mark for mark in (100, *MARKS) if mark > given)
        for query in run.ask(min(max(given // 8, 10), mark - given)):
            run.tell(query.left, query.right, answer(int(query.left), int(query.right)))
            given += 1


def stop_of(steps):
    return next((step for step in steps if step.stop_reason), None)


def is_late(name, kind, steps):
    factor, more, if_distinct = KINDS[kind]
    reached = next((step.answers for step in steps if step.ari >= 0.99), np.inf)
    limit = if_distinct if ":" in name else max(factor * reached, reached + more)
    stop = stop_of(steps)
    return stop.answers > limit if stop else steps[-1].answers > limit


def describe(name, kind, runs):
    marks = np.array(
        [[(s.f1, s.accuracy.estimate) for s in run if s.answers in MARKS] for run in runs], object
    )
    cells = [] if ":" in name else [f"{f:.3f} ({e:.2f})" for f, e in np.median(marks.astype(float), axis=0)]
    if cells:
        cells.append(f"worst {np.abs(marks[..., 0] - marks[..., 1]).max():.2f}")
    for steps in runs:
        stop = stop_of(steps)
        cells.append(f"| {stop.answers} {stop.stop_reason} {stop.ari:.3f}" if stop else "| -")
        cells += ["LATE"] * is_late(name, kind, steps)
    print(f"{name:24} {kind:6}", *cells, flush=True)


def report_estimates(runs):
    steps = [step for run in runs for step in run if step.answers in MARKS]
    errors = np.array([abs(step.accuracy.estimate - step.ari) for step in steps])
    held = np.mean([step.accuracy.low <= step.ari <= step.accuracy.high for step in steps])
    width = np.median([step.accuracy.high - step.accuracy.low for step in steps if step.answers == 1000])
    print(
        f"estimate, {len(steps)} readings: median error {np.median(errors):.3f}, largest {errors.max():.3f};"
    )
    print(f"the range held the truth in {held:.0%}, and was {width:.3f} wide at 1,000 answers")
    fall = max(
        a.f1 - b.f1 for run in runs for a, b in pairwise(s for s in run if s.answers in (0, 100, *MARKS))
    )
    print(f"largest fall of F1 between two marks {fall:.3f}")


def report_stops(runs):
    stops = [(run, stop) for run in runs if (stop := stop_of(run))]
    for reason in sorted({stop.stop_reason for _, stop in stops}):
        scores = [stop.ari for _, stop in stops if stop.stop_reason == reason]
        print(
            f"{len(scores)} stops on {reason}: median ARI {np.median(scores):.3f}, lowest {min(scores):.3f}"
        )
    again = sum(any(not s.stop_reason for s in run if s.answers > stop.answers) for run, stop in stops)
    print(f"{again} of {len(stops)} reopened when asked on")
    for share in (0.25, 0.5, 0.75) if stops else ():
        read = [(min(run, key=lambda s: abs(s.answers - share * stop.answers)), stop) for run, stop in stops]
        needed = np.array([(*step.forecast[:3], stop.answers - step.answers) for step, stop in read]).T
        near = np.mean(np.abs(np.log2(needed[0] / needed[3])) <= 1)
        held = np.mean((needed[1] <= needed[3]) & (needed[3] <= needed[2]))
        print(
            f"forecast at {share:.0%} of the way: within a factor of 2 in {near:.0%}, in range in {held:.0%}"
        )


def report_gains(runs):
    gains = [
        (
            step.forecast.gain,
            np.interp(step.answers + 100, *zip(*(s[:2] for s in run), strict=True)) - step.ari,
        )
        for run in runs
        for step in run[:-1]
        if step.answers >= 100 and not step.stop_reason
    ]
    print("the next 100 answers: mean gain foretold {:.4f}, found {:.4f}".format(*np.mean(gains, axis=0)))


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    distinct = [f"{name}:distinct" for name in TABLES[:-1]]
    parser.add_argument("tables", nargs="*", default=[*TABLES, *distinct], metavar="TABLE")
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=2)
    options = parser.parse_args()
    seeds = range(options.first_seed, options.first_seed + options.seeds)
    with ProcessPoolExecutor(options.jobs, initializer=threadpool_limits, initargs=(1,)) as pool:
        futures = {
            cell: [pool.submit(play, options.data, *cell, seed) for seed in seeds]
            for cell in product(options.tables, KINDS)
        }
        print(
            "median F1 (and estimate) at",
            *MARKS,
            "| the largest gap between them | each run's stop and its ARI",
        )
        for cell, runs in futures.items():
            describe(*cell, [run.result() for run in runs])
    if runs := [run.result() for (name, _), runs in futures.items() for run in runs if ":" not in name]:
        report_estimates(runs)
        report_stops(runs)
        report_gains(runs)


if __name__ == "__main__":
    main()
