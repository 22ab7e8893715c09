"""Posting a file's answers so that each counts once, however often the file is imported."""

import hashlib
import io
import json
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from samewise.client import SyncClient
from samewise.formats import Upload
from samewise.formats.answer_columns import QUERY_NAME, RECEIPT_NAMES
from samewise.formats.answers import AnswerFile, read_answer_file
from samewise.formats.known_ids import KnownIds
from samewise.formats.sourced_ids import named_sources
from service.api import limits

_BATCH = 2000

Entries = dict[int, dict[str, Any]]  # What to post, by the answer's row.


@dataclass
class Outcome:
    accepted: int = 0
    refused: dict[int, str] = field(default_factory=dict)  # The reason, by row.


def import_answers(
    client: SyncClient, project: str, file: AnswerFile, oracle: str | None, batch: str
) -> Outcome:
    """A row with a query id is posted twice under one key: to the query, then about its pair.

    The first ends the lease. But a query takes one answer, and a crowd may give several: for the other
    workers it is the second that counts.
    """
    client.status(project)  # Names a wrong project or token even when there is nothing to post.
    if named_sources(file.table):
        file = KnownIds(client.items(project)).matched(file)
    _check_lengths(file)
    # The queries in an export of ours were answered long ago, perhaps in another project.
    queries = [""] * len(file.answers) if file.is_own_export else file.table.optional(QUERY_NAME)
    entries = _entries(file, queries, batch)
    if file.is_own_export:
        entries = _without_those_in(_answers_in_force(client, project), file, entries)
    to_queries = _post(
        client, project, {row: {**entries[row], "query_id": queries[row]} for row in entries if queries[row]}
    )

    pairs = _pairs(client, project, file, queries)
    about_pairs = {
        row: {**entries[row], "left": pair[0], "right": pair[1], "oracle": oracle or file.answers[row].oracle}
        for row in entries
        if (pair := pairs[row])
    }
    outcome = _post(client, project, about_pairs)
    _explain_unknown_items(client, project, file, outcome)
    outcome.accepted += to_queries.accepted
    for row in entries.keys() - about_pairs.keys():
        outcome.refused[row] = to_queries.refused.get(row, "the answer to this query was undone")
    return outcome


def _explain_unknown_items(client: SyncClient, project: str, file: AnswerFile, outcome: Outcome) -> None:
    rows = [row for row, reason in outcome.refused.items() if reason.startswith("unknown item")]
    ids = KnownIds(client.items(project) if rows else [])
    for row in rows:
        left, right, *_ = file.answers[row]
        outcome.refused[row] += ids.hint(right if left in ids else left)


def _check_lengths(file: AnswerFile) -> None:
    """The service would refuse the request that holds such a row, after it had stored the earlier ones."""
    for row, answer in enumerate(file.answers):
        if any(isinstance(text, str) and len(text) > limits.NAME_CHARACTERS for text in answer):
            raise file.table.error(
                f"an id or a name has more than {limits.NAME_CHARACTERS:,} characters", row
            )


def _entries(file: AnswerFile, queries: list[str], batch: str) -> Entries:
    """A key is what a row says and how many like it came before, so a file may grow or be sorted."""
    seen: Counter[str] = Counter()
    entries = {}
    receipts = zip(file.table.optional(*RECEIPT_NAMES), file.table.optional("answered_at"), strict=True)
    for row, (answer, query, receipt) in enumerate(zip(file.answers, queries, receipts, strict=True)):
        if query and answer.annotator:
            identity = json.dumps([batch, query, answer.annotator])
        else:
            identity = json.dumps([batch, query, *sorted(answer[:2]), *answer[2:], *receipt])
        seen[identity] += 1
        digest = hashlib.blake2b(f"{identity}{seen[identity]}".encode(), digest_size=12).hexdigest()
        entries[row] = {"value": answer.value, "annotator": answer.annotator, "key": f"import-{digest}"}
    return entries


def _answers_in_force(client: SyncClient, project: str) -> AnswerFile:
    download = io.BytesIO()
    client.download(project, "answers", download)
    return read_answer_file(Upload(f"the answers of {project}", download.getvalue()))


def _without_those_in(current: AnswerFile, file: AnswerFile, entries: Entries) -> Entries:
    """An export that goes back into its own project adds nothing."""

    def marks(answers: AnswerFile) -> list[tuple[object, ...]]:
        table = answers.table
        return list(
            zip(answers.answers, table.optional("answer_id"), table.optional("answered_at"), strict=True)
        )

    known = set(marks(current))
    return {row: entries[row] for row, mark in enumerate(marks(file)) if mark not in known}


def _pairs(
    client: SyncClient, project: str, file: AnswerFile, queries: list[str]
) -> list[tuple[str, str] | None]:
    """Each row's pair. Where a file has only query ids, the answers just posted tell their pairs."""
    if all(answer.left for answer in file.answers):
        return [(answer.left, answer.right) for answer in file.answers]
    current = _answers_in_force(client, project)
    answered = zip(current.table.optional(QUERY_NAME), current.answers, strict=True)
    by_query = {query: (answer.left, answer.right) for query, answer in answered}
    return [by_query.get(query) for query in queries]


def _post(client: SyncClient, project: str, entries: Entries) -> Outcome:
    outcome, rows = Outcome(), list(entries)
    for start in range(0, len(rows), _BATCH):
        chunk = rows[start : start + _BATCH]
        receipt = client.answer(project, [entries[row] for row in chunk])
        outcome.accepted += receipt["accepted"]
        outcome.refused |= {chunk[refusal["index"]]: refusal["reason"] for refusal in receipt["refused"]}
    return outcome
