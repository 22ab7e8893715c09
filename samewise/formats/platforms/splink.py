"""Splink's labels: two record ids and a score from 0 (different) to 1 (the same)."""

from dataclasses import replace

from samewise.formats.platforms.submissions import Converted
from samewise.formats.source import ReadOptions
from samewise.formats.table import Table, distinct_names

COLUMNS = ("unique_id_l", "unique_id_r", "clerical_match_score")


def convert(table: Table, options: ReadOptions) -> Converted | None:
    if table.find(COLUMNS[-1]) is None:
        return None
    renamed = dict(zip(map(table.find, COLUMNS), ("left_id", "right_id", "value"), strict=True))
    # An id column that Splink was told to call otherwise keeps its name, for the flags to find.
    columns = distinct_names(renamed.get(at, name) for at, name in enumerate(table.columns))
    return Converted(replace(table, columns=columns), scale="probability")
