"""Recorded answers, from a table of left, right, answer and annotator or from another tool's results."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from samewise.formats import answer_columns as names
from samewise.formats.platforms import PLATFORM_NAMES, convert
from samewise.formats.reading import read_table
from samewise.formats.source import AUTOMATIC, ReadOptions, Source
from samewise.formats.sourced_ids import named_sources, sourced_id, sources_of_pairs
from samewise.formats.table import Table
from samewise.formats.values import answer_values

_KNOWN_NAMES = (*names.LEFT_NAMES, *names.RIGHT_NAMES, *names.VALUE_NAMES, names.QUERY_NAME, *PLATFORM_NAMES)


class RecordedAnswer(NamedTuple):
    left: str
    right: str
    value: float
    annotator: str | None = None
    oracle: str | None = None


@dataclass(frozen=True)
class AnswerFile:
    answers: list[RecordedAnswer]
    table: Table  # One row an answer, for its other columns and its place in the file.
    platform: str | None = None
    left_out: int = 0  # Rejected, cancelled or unanswered.

    @property
    def is_own_export(self) -> bool:
        return self.platform is None and set(names.ANSWER_COLUMNS) <= set(self.table.columns)


def read_answers(source: Source, options: ReadOptions = AUTOMATIC) -> list[RecordedAnswer]:
    return read_answer_file(source, options).answers


def read_answer_file(source: Source, options: ReadOptions = AUTOMATIC, by_query: bool = False) -> AnswerFile:
    """With `by_query`, a file may give query ids in place of pairs, and then `left` and `right` are empty."""
    chosen = (options.left_column, options.right_column, options.answer_column)
    table = read_table(source, options, [*_KNOWN_NAMES, *chosen])
    if not table.columns:
        return AnswerFile([], table)
    if options.header_row == 0:
        table = replace(table, columns=[*names.ANSWER_COLUMNS[:4], *table.columns[4:]][: len(table.columns)])
    platform, converted = convert(table, options)
    column = _column(converted.table, options, "answer_column", names.VALUE_NAMES)
    table = _without_open_tasks(converted.table, column)
    found = AnswerFile([], table, platform, converted.left_out + len(converted.table.rows) - len(table.rows))
    values = answer_values(table, column, options, converted.scale or _usual_scale(found, column))
    annotators, oracles = (
        [text or None for text in table.optional(*wanted)] for wanted in (names.ANNOTATOR_NAMES, ["oracle"])
    )
    fields = zip(*_pairs(table, options, by_query), values, annotators, oracles, strict=True)
    return replace(found, answers=list(map(RecordedAnswer._make, fields)))


def _column(table: Table, options: ReadOptions, option: str, usual: tuple[str, ...]) -> int:
    chosen: str | None = getattr(options, option)
    return table.require(*([chosen] if chosen else usual), advice=f"; choose one with {options.flag(option)}")


def _without_open_tasks(table: Table, column: int) -> Table:
    """A batch of tasks may come back half done. In any other file an empty answer is a fault."""
    if table.find(names.QUERY_NAME, *names.RECEIPT_NAMES) is None:
        return table
    kept = [row for row, text in enumerate(table.texts(column)) if text]
    return replace(
        table, rows=[table.rows[row] for row in kept], positions=[table.positions[row] for row in kept]
    )


def _usual_scale(found: AnswerFile, column: int) -> str | None:
    if found.is_own_export:
        return "signed"
    is_yes_or_no = found.platform is not None or column == found.table.find(*names.YES_NO_NAMES)
    return "probability" if is_yes_or_no and set(found.table.texts(column)) <= {"0", "1"} else None


def _pairs(table: Table, options: ReadOptions, by_query: bool) -> tuple[list[str], list[str]]:
    query = table.find(names.QUERY_NAME)
    if by_query and query is not None and table.find(options.left_column or "", *names.LEFT_NAMES) is None:
        blanks = [""] * len(table.filled_texts(query))
        return blanks, blanks
    lefts = table.filled_texts(_column(table, options, "left_column", names.LEFT_NAMES))
    rights = table.filled_texts(_column(table, options, "right_column", names.RIGHT_NAMES))
    if len(named_sources(table)) > 1:
        left_sources, right_sources = sources_of_pairs(table)
        lefts, rights = (
            list(map(sourced_id, left_sources, lefts)),
            list(map(sourced_id, right_sources, rights)),
        )
    for row, (left, right) in enumerate(zip(lefts, rights, strict=True)):
        if left == right:
            raise table.error(f"the item {left!r} is paired with itself", row)
    return lefts, rights
