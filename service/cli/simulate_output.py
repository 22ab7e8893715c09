"""Running a study behind a progress bar, and showing what came of it."""

import json
import math
from collections.abc import Mapping
from itertools import islice
from pathlib import Path
from typing import Any

import click
from tqdm import tqdm

from samewise.formats import Cell, write_rows
from samewise.simulation.running import run_trials
from samewise.simulation.study import Study
from samewise.simulation.summary import summarise
from service.cli.printing import print_records

_MOST_CLASSES_SHOWN = 10


class Report:
    def __init__(self, study: Study, jobs: int | None) -> None:
        self._study, arms = study, study.arms()
        trials = [trial for arm in arms for trial in arm.trials]
        outcomes = iter(
            list(tqdm(run_trials(trials, jobs), total=len(trials), unit="run", leave=False, disable=None))
        )
        self._results = [(arm, list(islice(outcomes, len(arm.trials)))) for arm in arms]
        self._horizon = study.most_answers or max(
            one.points[-1].answers for _, ones in self._results for one in ones
        )
        self._table = [
            arm.choices | summarise(ones, study.goal, self._horizon)._asdict() for arm, ones in self._results
        ]
        self._priced = any(row["cost"] != row["answers"] for row in self._table)

    def print_table(self) -> None:
        study, data = self._study, self._study.dataset
        seeds = f"Medians of {len(study.seeds)} seeds" if len(study.seeds) > 1 else "One seed"
        click.echo(
            f"Simulated answers on {len(data.items):,} items in {len(data.classes):,} clusters. "
            f"{seeds}; the goal is ARI {study.goal}, "
            f"and the area is the mean ARI up to {self._horizon:,} answers.\n"
        )
        # A dash is for what was not reached, so a setting that is lifted is spelt as it is typed.
        rows = [
            row | {name: "none" for name in study.sweeps if row.get(name, 0) is None} for row in self._table
        ]
        print_records(rows, [name for name in self._table[0] if self._priced or not name.startswith("cost")])

    def print_make_up(self) -> None:
        for arm, outcomes in self._results:
            click.echo(f"\nThe final clusters of {arm.name}:")
            rows = [
                {"size": sum(classes.values()), "true classes": _listed(classes)}
                for classes in outcomes[0].make_up
            ]
            print_records(rows, ["size", "true classes"])

    def write(self, table: Path | None, curves: Path | None, plot: Path | None) -> None:
        if table:
            _write(table, self._table)
        if curves:
            _write(curves, self._rounds())
        if plot:
            from samewise.simulation.plots import plot_curves

            plot_curves(
                {arm.name: outcomes for arm, outcomes in self._results},
                plot,
                "cost" if self._priced else "answers",
            )

    def _rounds(self) -> list[dict[str, Any]]:
        return [
            arm.choices | {"seed": trial.seed} | point._asdict()
            for arm, outcomes in self._results
            for trial, outcome in zip(arm.trials, outcomes, strict=True)
            for point in outcome.points
        ]


def _listed(classes: Mapping[str, int]) -> str:
    shown = ", ".join(f"{name}: {count}" for name, count in islice(classes.items(), _MOST_CLASSES_SHOWN))
    return shown + (", ..." if len(classes) > _MOST_CLASSES_SHOWN else "")


def _write(path: Path, rows: list[dict[str, Any]]) -> None:
    write_rows(path, list(rows[0]), (list(map(_cell, row.values())) for row in rows))


def _cell(value: Any) -> Cell:
    if isinstance(value, list | dict):
        return json.dumps(value)
    return None if isinstance(value, float) and math.isnan(value) else value
