"""What crowd platforms have in common: a worker is shown a task's inputs and hands in outputs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from samewise.formats.answer_columns import ANNOTATOR_NAMES, RECEIPT_NAMES, VALUE_NAMES
from samewise.formats.source import ReadOptions
from samewise.formats.table import Cell, Table, distinct_names, header_key, listed, text_of
from samewise.formats.values import is_answer

# Work that still waits for review counts.
_VOID_STATUSES = ("rejected", "skipped", "expired", "cancelled", "canceled", "active")


@dataclass(frozen=True)
class Converted:
    table: Table
    left_out: int = 0  # Rejected, cancelled or unanswered.
    scale: str | None = None  # If the platform fixes it.


@dataclass(frozen=True)
class Submission:
    row: int
    outputs: Mapping[str, str]
    worker: str
    receipt: str
    status: str = ""


def prefixed(table: Table, prefix: str) -> dict[str, int]:
    """The columns that start with a prefix in any letter case, by the rest of their name."""
    return {
        name[len(prefix) :]: at
        for at, name in enumerate(table.columns)
        if name.lower().startswith(prefix.lower())
    }


def submissions_by_row(
    table: Table, outputs: Sequence[Mapping[str, str]], workers: Sequence[str], receipt: str, status: str
) -> list[Submission]:
    """For platforms that write one row a submission. `workers`, `receipt` and `status` name columns."""
    about = zip(
        outputs, table.optional(*workers), table.optional(receipt), table.optional(status), strict=True
    )
    return [Submission(row, *fields) for row, fields in enumerate(about)]


def outputs_by_row(table: Table, prefix: str) -> list[dict[str, str]]:
    columns = prefixed(table, prefix)
    return [{name: text_of(row[at]) for name, at in columns.items()} for row in table.rows]


def gather(table: Table, input_prefix: str, submissions: list[Submission], options: ReadOptions) -> Converted:
    """One row for each submission that stands and holds an answer."""
    inputs = prefixed(table, input_prefix)
    standing = [each for each in submissions if each.status.lower() not in _VOID_STATUSES]
    output = _answer_output(table, standing, options)
    answered = [each for each in standing if each.outputs.get(output)]
    rows: list[list[Cell]] = [
        [
            each.outputs[output],
            each.worker,
            each.receipt,
            *(table.rows[each.row][at] for at in inputs.values()),
        ]
        for each in answered
    ]
    own = [options.answer_column or VALUE_NAMES[0], ANNOTATOR_NAMES[0], RECEIPT_NAMES[0]]
    positions = [table.positions[each.row] for each in answered]
    plain = Table(table.name, distinct_names([*own, *inputs]), rows, positions, table.unit)
    return Converted(plain, len(submissions) - len(answered))


def _answer_output(table: Table, submissions: list[Submission], options: ReadOptions) -> str:
    """The output that the user names, or has a usual name, or alone holds nothing but answers."""
    spellings: dict[str, set[str]] = {}
    for each in submissions:
        for name, text in each.outputs.items():
            if text:
                spellings.setdefault(name, set()).add(text)
    by_key = {header_key(name): name for name in spellings}
    if options.answer_column:
        wanted = header_key(options.answer_column)
        # The user may give the name as the file has it, after the platform's prefix.
        fitting = [name for key, name in by_key.items() if wanted in (key, f"output:{key}", f"answer{key}")]
    else:
        usual = [by_key[key] for key in map(header_key, VALUE_NAMES) if key in by_key]
        fitting = usual[:1] or [name for name, texts in spellings.items() if all(map(is_answer, texts))]
        fitting = fitting or list(spellings)
    if len(fitting) != 1 and spellings:
        flag = options.flag("answer_column")
        raise table.error(f"has the outputs {listed(list(spellings))}; name the answer with {flag}")
    return fitting[0] if fitting else ""
