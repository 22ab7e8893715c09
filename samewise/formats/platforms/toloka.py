"""Toloka's results: a TSV with INPUT:x, OUTPUT:x and ASSIGNMENT:x columns."""

from samewise.formats.platforms.submissions import (
    Converted,
    gather,
    outputs_by_row,
    prefixed,
    submissions_by_row,
)
from samewise.formats.source import ReadOptions
from samewise.formats.table import Table

_WORKER_NAMES = ("ASSIGNMENT:worker_id", "ASSIGNMENT:user_id")


def convert(table: Table, options: ReadOptions) -> Converted | None:
    if not (prefixed(table, "INPUT:") and prefixed(table, "OUTPUT:")):
        return None
    outputs = outputs_by_row(table, "OUTPUT:")
    submissions = submissions_by_row(
        table, outputs, _WORKER_NAMES, "ASSIGNMENT:assignment_id", "ASSIGNMENT:status"
    )
    return gather(table, "INPUT:", submissions, options)
