"""crowd-kit's task, worker and label. A task is a query id, or two item ids joined."""

import re
from dataclasses import replace

from samewise.formats.answer_columns import LEFT_NAMES, QUERY_NAME
from samewise.formats.platforms.submissions import Converted
from samewise.formats.source import ReadOptions
from samewise.formats.table import Cell, Table

# Those that ids are least likely to hold come first.
_JOINERS = ("|", "\t", ",", ";", "__", "--", "::", ":", " ", "_", "-")
_TUPLE = re.compile(r"""[(\[]\s*(['"]?)(.+?)\1,\s*(['"]?)(.+?)\3\s*[)\]]""")
_QUERY_ID = re.compile(r"[0-9a-f]{16}-[0-9]+")


def convert(table: Table, options: ReadOptions) -> Converted | None:
    task = table.find("task")
    if task is None or table.find("worker", "performer") is None:
        return None
    if options.left_column or table.find(*LEFT_NAMES, QUERY_NAME) is not None:
        return Converted(table)
    tasks = table.filled_texts(task)
    if all(map(_QUERY_ID.fullmatch, tasks)):
        return Converted(
            replace(table, columns=[*table.columns[:task], QUERY_NAME, *table.columns[task + 1 :]])
        )
    rows: list[list[Cell]] = [
        [*pair, *row] for pair, row in zip(_pairs(table, tasks), table.rows, strict=True)
    ]
    return Converted(replace(table, columns=["left", "right", *table.columns], rows=rows))


def _pairs(table: Table, tasks: list[str]) -> list[list[str]]:
    tuples = [match for task in tasks if len(task) < 1000 and (match := _TUPLE.fullmatch(task))]
    if len(tuples) == len(tasks):
        return [[match[2], match[4]] for match in tuples]
    for joiner in _JOINERS:
        if all(task.count(joiner) == 1 for task in tasks):
            return [[part.strip() for part in task.split(joiner)] for task in tasks]
    row = next(row for row, task in enumerate(tasks) if task.count("|") != 1)
    cause = (
        f"the task {tasks[row][:40]!r} names no pair; write it as LEFT|RIGHT, or add left and right columns"
    )
    raise table.error(cause, row)
