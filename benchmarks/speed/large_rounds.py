"""Rounds of 20 simulated answers on large tables, beside regrouping everything in each.

    python -m benchmarks.speed.large_rounds --data FOLDER [TABLE ...] [--ways local full] [--answers 100 300]

A round is what a worker does: tell, ask, and read the status, clusters, confidence and checkpoint.
10% of the answers are wrong. Times are CPU time. `benchmarks.support.enlarged` makes larger tables.
"""

import argparse
import resource
import sys
from pathlib import Path
from time import process_time
from unittest.mock import patch

import numpy as np

from benchmarks.accuracy.real_tables import annotator, settings_for
from benchmarks.accuracy.records import f1, load
from samewise import ActiveClustering
from samewise.engine.bayes.local import rounds
from samewise.engine.core.interpreting import compiling

BATCH = 20


def play(name: str, data: Path, marks: list[int], seed: int) -> str:
    rows, truth = load(name, data, seed)
    answer, began = annotator("random", rows, truth, seed), process_time()
    run = ActiveClustering(rows, seed=seed, **settings_for(name, rows))
    queries = run.ask(BATCH)
    start, seconds, scores = process_time() - began, [], [f"{f1(truth, run.labels()):.3f}"]
    for given in range(BATCH, max(marks) + 1, BATCH):
        began = process_time()
        run.tell_many((left, right, answer(int(left), int(right))) for left, right, *_ in queries)
        queries, status, labels = run.ask(BATCH), run.status(), run.labels()
        run.confidence_array(), run.checkpoint()
        seconds.append(process_time() - began)
        if given in marks:
            scores.append(f"{f1(truth, labels):.3f} ({status.estimated_accuracy:.3f})")
    times = " | ".join(f"{1000 * summary(seconds):,.0f}" for summary in (np.median, np.mean, max))
    return f"{start:.1f} | {times} | {' | '.join(scores)}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("tables", nargs="*", default=["splink_historical_50k"])
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--ways", nargs="+", choices=["local", "full"], default=["local", "full"])
    parser.add_argument("--answers", type=int, nargs="+", default=[100, 300, 1000], help="multiples of 20")
    parser.add_argument("--seeds", type=int, nargs="+", default=[0, 1, 2])
    options = parser.parse_args()
    with compiling():
        play("people:1000", options.data, [BATCH], 0)
    marks = " | ".join(f"{mark} (estimate)" for mark in options.answers)
    print(f"| table | way | seed | start, s | round, ms: median | mean | longest | F1 at 0 | {marks} |")
    for name in options.tables:
        for way in options.ways:
            with patch.object(rounds, "LEAST_ITEMS", rounds.LEAST_ITEMS if way == "local" else sys.maxsize):
                for seed in options.seeds:
                    figures = play(name, options.data, options.answers, seed)
                    print(f"| {name} | {way} | {seed} | {figures} |", flush=True)
    print(f"At most {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:,.0f} MiB")


if __name__ == "__main__":
    main()
