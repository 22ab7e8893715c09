"""Recorded answers from a table of left, right, answer and annotator."""

from dataclasses import replace
from typing import NamedTuple

from samewise.formats.reading import read_table
from samewise.formats.source import AUTOMATIC, ReadOptions, Source
from samewise.formats.table import Table
from samewise.formats.values import answer_values

ANSWER_COLUMNS = ("left", "right", "value", "annotator", "oracle")
LEFT_NAMES = ("left", "left_id", "id_left", "id_l", "id1", "id_a", "item1", "item_a")
RIGHT_NAMES = ("right", "right_id", "id_right", "id_r", "id2", "id_b", "item2", "item_b")
_YES_NO_NAMES = ("same", "is_same", "match", "is_match", "duplicate", "is_duplicate")
VALUE_NAMES = ("value", "answer", *_YES_NO_NAMES, "label")
_ANNOTATOR_NAMES = ("annotator", "annotator_id", "worker", "worker_id", "rater")


class RecordedAnswer(NamedTuple):
    left: str
    right: str
    value: float
    annotator: str | None = None
    oracle: str | None = None


def read_answers(source: Source, options: ReadOptions = AUTOMATIC) -> list[RecordedAnswer]:
    table = read_table(source, options, [*LEFT_NAMES, *RIGHT_NAMES, *VALUE_NAMES, options.answer_column])
    if options.header_row == 0:
        table = replace(table, columns=[*ANSWER_COLUMNS[:4], *table.columns[4:]][: len(table.columns)])
    return answers_of_table(table, options)


def answers_of_table(table: Table, options: ReadOptions, scale: str | None = None) -> list[RecordedAnswer]:
    if not table.columns:
        return []
    lefts = table.filled_texts(table.require(*LEFT_NAMES))
    rights = table.filled_texts(table.require(*RIGHT_NAMES))
    for row, (left, right) in enumerate(zip(lefts, rights, strict=True)):
        if left == right:
            raise table.error(f"the item {left!r} is paired with itself", row)
    names = (options.answer_column,) if options.answer_column else VALUE_NAMES
    column = table.require(*names, advice=f"; name the answers' column with {options.flag('answer_column')}")
    values = answer_values(table, column, options, scale or _scale_of_header(table, column))
    annotators, oracles = _optional(table, *_ANNOTATOR_NAMES), _optional(table, "oracle")
    return list(map(RecordedAnswer._make, zip(lefts, rights, values, annotators, oracles, strict=True)))


def _scale_of_header(table: Table, column: int) -> str | None:
    if set(ANSWER_COLUMNS) <= set(table.columns):
        return "signed"  # Our own export.
    if column == table.find(*_YES_NO_NAMES) and set(table.texts(column)) <= {"0", "1"}:
        return "probability"
    return None


def _optional(table: Table, *names: str) -> list[str | None]:
    column = table.find(*names)
    return [None] * len(table.rows) if column is None else [text or None for text in table.texts(column)]
