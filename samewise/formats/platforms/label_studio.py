"""Label Studio's JSON export: a list of tasks, each with its `data` and `annotations`.

Its flat exports (CSV and JSON-MIN) already are plain tables of answers.
"""

from typing import Any

from samewise.formats.platforms.submissions import Converted, Submission, gather, prefixed
from samewise.formats.records import parse_json
from samewise.formats.source import ReadOptions
from samewise.formats.table import Table


def convert(table: Table, options: ReadOptions) -> Converted | None:
    column = table.find("annotations")
    if column is None or not prefixed(table, "data."):
        return None
    submissions = []
    for row, text in enumerate(table.texts(column)):
        try:
            submissions += [_submission(table, row, each) for each in parse_json(table.name, text or "[]")]
        except (AttributeError, KeyError, TypeError):
            raise table.error("its annotations are not as Label Studio exports them", row) from None
    return gather(table, "data.", submissions, options)


def _submission(table: Table, row: int, annotation: dict[str, Any]) -> Submission:
    results = annotation.get("result") or []
    choices = {
        str(result.get("from_name", "answer")): ", ".join(result["value"]["choices"])
        for result in results
        if "choices" in result.get("value", {})
    }
    if not choices and any(result.get("type") == "pairwise" for result in results):
        cause = "a Pairwise tag picks one side, which does not say if the two are the same; use a Choices tag"
        raise table.error(cause, row)
    worker = annotation.get("completed_by")
    if isinstance(worker, dict):  # The id is what every kind of export has, so each gives the same annotator.
        worker = worker.get("id", worker.get("email"))
    status = "cancelled" if annotation.get("was_cancelled") else str(annotation.get("last_action"))
    return Submission(
        row, choices, "" if worker is None else str(worker), str(annotation.get("id", "")), status
    )
