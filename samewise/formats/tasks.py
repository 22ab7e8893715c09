"""Files of tasks for crowd platforms. Workers see each value as it is, so none gets a formula guard."""

import csv
import io
import json
from collections.abc import Callable
from pathlib import Path

from samewise.formats.formulas import guard, unguard
from samewise.formats.platforms import mturk
from samewise.formats.table import Cell
from samewise.formats.writers import write_chunks, write_rows

Tasks = list[dict[str, Cell]]

# Workers are not shown these, and they must come back exactly.
_READ_BACK = ("query_id", "oracle", "left_id", "right_id")


def _write_typed(path: Path, tasks: Tasks) -> None:
    write_rows(path, list(tasks[0]), [list(task.values()) for task in tasks])


def _write_csv(path: Path, tasks: Tasks) -> None:
    write_rows(path, list(tasks[0]), list(map(_delimited_row, tasks)), guard_formulas=False)


def _write_label_studio(path: Path, tasks: Tasks) -> None:
    write_chunks(
        path, [json.dumps([{"data": task} for task in tasks], ensure_ascii=False, indent=1).encode()]
    )


def _write_toloka(path: Path, tasks: Tasks) -> None:
    text = io.StringIO()
    writer = csv.writer(text, dialect="excel-tab", lineterminator="\n")
    writer.writerow(f"INPUT:{column}" for column in tasks[0])
    writer.writerows(map(_delimited_row, tasks))
    write_chunks(path, [text.getvalue().encode()])


def write_mturk(path: Path, tasks: Tasks) -> None:
    def spelled(name: str, cell: Cell) -> Cell:
        if not isinstance(cell, str):
            return cell
        return mturk.narrowed(cell) if name in _READ_BACK else mturk.as_html(cell)

    _write_csv(
        path, [{mturk.narrowed(name): spelled(name, cell) for name, cell in task.items()} for task in tasks]
    )


def _delimited_row(task: dict[str, Cell]) -> list[Cell]:
    """Our reader takes a guard off, so an id that seems to have one needs another."""
    return [
        guard(cell) if name in _READ_BACK and isinstance(cell, str) and unguard(cell) != cell else cell
        for name, cell in task.items()
    ]


def has_formulas(tasks: Tasks) -> bool:
    return any(isinstance(cell, str) and guard(cell) != cell for task in tasks for cell in task.values())


TASK_WRITERS: dict[str, Callable[[Path, Tasks], None]] = {
    ".json": _write_label_studio,
    ".tsv": _write_toloka,
    ".csv": _write_csv,
    ".jsonl": _write_typed,
    ".xlsx": _write_typed,
}
