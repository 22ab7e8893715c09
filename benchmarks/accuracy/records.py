"""Pairwise F1 on tables of records, as simulated answers come in.

    python -m benchmarks.accuracy.records --data FOLDER [SET ...] [--answers 0 300 2000] [--wrong 0 0.1]

A SET is a folder of FOLDER with items.csv and truth.csv, or a table of made_up_records.py; SET:N takes N
records. Rows are shuffled. "stop" is where the default target would have ended the run. Figures are medians.
"""

import argparse
import csv
import resource
import time
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from benchmarks.support.made_up_records import MAKERS, Row, made_up
from samewise import ActiveClustering
from samewise.engine.core.arrays import Ints, renumbered
from samewise.formats import read_labels
from samewise.run.warm_up import warm_up

PUBLIC = ["restaurants", "cora1295", "splink_fake_1000"]


class Run(NamedTuple):
    scores: list[float]
    stop_answers: float
    """Infinite if the run never wanted to stop."""
    stop_score: float
    first_seconds: float
    round_seconds: list[float]


def load(name: str, data: Path | None, seed: int) -> tuple[list[Row], Ints]:
    name, _, count = name.partition(":")
    if name in MAKERS:
        rows, labels = made_up(name, seed, int(count) if count else None)
        truth = np.array(labels)
    elif data is None:
        raise SystemExit(f"{name} is not a made-up table, so it needs --data")
    else:
        with (data / name / "items.csv").open(encoding="utf-8", newline="") as file:
            rows = list(csv.DictReader(file))[: int(count) if count else None]
        cluster_of = read_labels(data / name / "truth.csv")
        truth = np.unique([cluster_of[str(row["id"])] for row in rows], return_inverse=True)[1]
    order = np.random.default_rng(seed).permutation(len(rows))
    for position, index in enumerate(order.tolist()):
        rows[index]["id"] = str(position)
    return [rows[index] for index in order], truth[order]


def f1(truth: Ints, labels: Ints) -> float:
    cells = renumbered(truth * (labels.max() + 1) + labels)
    both, true, found = (
        int((sizes * (sizes - 1)).sum()) for sizes in map(np.bincount, (cells, truth, labels))
    )
    return 2 * both / (true + found) if true + found else 1.0


def play(rows: list[Row], truth: Ints, marks: list[int], wrong: float, **settings: Any) -> Run:
    if "source" in rows[0]:
        settings |= {"source_field": "source", "duplicate_free": True}
    rng, began = np.random.default_rng([settings["seed"], 1]), time.perf_counter()
    run = ActiveClustering(rows, **settings)
    batch = run.settings.batch_for(len(rows))
    scores, seconds, answers, stop = [], [], 0, (np.inf, np.nan)
    while True:
        reason = run.stop_reason
        next_mark = min((mark for mark in marks if mark > answers), default=answers + 1)
        queries = run.ask(min(batch, next_mark - answers))
        seconds.append(time.perf_counter() - began)
        if reason and answers < stop[0]:
            stop = (answers, f1(truth, run.labels()))
        if answers in marks:
            scores.append(f1(truth, run.labels()))
        if answers >= max(marks):
            return Run(scores, *stop, seconds[0], seconds[1:] or [np.nan])
        began, answers = time.perf_counter(), answers + len(queries)
        for query in queries:
            same = truth[int(query.left)] == truth[int(query.right)]
            run.tell(query.left, query.right, 1 if same != (rng.random() < wrong) else -1)


def summary(runs: list[Run]) -> str:
    scores = np.array([run.scores for run in runs])
    columns = [f"{np.median(column):.3f} ({column.min():.2f})" for column in scores.T]
    stopped = [run for run in runs if np.isfinite(run.stop_answers)]
    stop = f"{len(stopped)}/{len(runs)}"
    if stopped:
        answers, reached = np.array([(run.stop_answers, run.stop_score) for run in stopped]).T
        stop += f" at {np.median(answers):.0f}, {np.median(reached):.3f} ({reached.min():.2f})"
    rounds = np.concatenate([run.round_seconds for run in runs])
    first = np.median([run.first_seconds for run in runs])
    return f"{'  '.join(columns)}  {stop:26} {first:6.1f} {np.median(rounds):6.2f} ({rounds.max():.2f})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("sets", nargs="*", default=PUBLIC, metavar="SET")
    parser.add_argument("--data", type=Path)
    parser.add_argument("--answers", type=int, nargs="+", default=[0, 300, 2000])
    parser.add_argument("--wrong", type=float, nargs="+", default=[0, 0.1], help="shares of wrong answers")
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--batch", type=int, help="by default the product's own")
    parser.add_argument("--blind", action="store_true", help="ignore the fields")
    options = parser.parse_args()
    settings = {"batch_size": options.batch, "fields": [] if options.blind else None}
    warm_up(["bayes"])
    marks = "  ".join(f"{f'F1 at {mark}':12}" for mark in options.answers)
    print(f"{'(worst in brackets)':28} wrong  {marks}  {'stop':26} first s  round s")
    for name in options.sets:
        for wrong in options.wrong:
            runs = [
                play(*load(name, options.data, seed), options.answers, wrong, seed=seed, **settings)
                for seed in range(options.seeds)
            ]
            print(f"{name:28} {wrong:5.0%}  {summary(runs)}", flush=True)
    usage = resource.getrusage(resource.RUSAGE_SELF)
    print(f"At most {usage.ru_maxrss / 1024:.0f} MiB; {usage.ru_utime + usage.ru_stime:.0f} CPU seconds")


if __name__ == "__main__":
    main()
