"""A new project that starts with part of an earlier one's log.

Items never change, so an edited table needs a project of its own. It is written as a backup, because a
restore is whole or nothing, and keeps each answer's time, cost and standing as a last word.
"""

import hashlib
import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from typing import Any, cast

from numpy.typing import ArrayLike
from pydantic import BaseModel

from samewise.run.corrections import Correction, effective
from samewise.run.settings import Settings
from samewise.store.backup_format import Header, ItemsLine, LogLine, TablesLine, Trailer
from samewise.store.backups import as_line
from samewise.store.layout import FORMAT
from samewise.store.log import correction_of
from samewise.store.upload import CHUNK, vector_rows

LogEntry = tuple[str, dict[str, Any]]


def entries_in_force(backup: Iterable[bytes]) -> list[LogEntry]:
    """The log of a backup, less what was taken back and the entries that did so."""
    log = [entry for line in backup if line.startswith(b'{"log"') for entry in json.loads(line)["log"]]
    ended = {body["answer"] for kind, body in log if kind == "undo"}
    ended |= {body["correction"] for kind, body in log if kind == "retraction"}
    return [
        (kind, body)
        for number, (kind, body) in enumerate(log, 1)
        if number not in ended and kind not in ("undo", "retraction")
    ]


def table_rows(backup: Iterable[bytes]) -> dict[str, bytes]:
    lines = (TablesLine.model_validate_json(line) for line in backup if line.startswith(b'{"tables"'))
    return {field: value for line in lines for field, value in line.tables.items()}


def carried(
    entries: Sequence[LogEntry], new_ids: Mapping[str, str], is_known: Callable[[set[str]], bool]
) -> Iterator[LogEntry]:
    """The entries as far as they are about items in `new_ids`, under those ids.

    `is_known` tells whether a later project had all of some items, and so has the later word on them.
    """
    in_effect = iter(effective([correction_of(body) for kind, body in entries if kind == "correction"]))
    for kind, body in entries:
        if kind == "correction":
            kept = _what_remains(correction_of(body), next(in_effect), new_ids)
            if kept and not is_known(_named_in(kept)):
                yield kind, body | {name: part or None for name, part in kept._asdict().items()}
        elif "left" in body:
            left, right = new_ids.get(body["left"]), new_ids.get(body["right"])
            if left and right and not is_known({left, right}):
                yield kind, body | {"left": left, "right": right}
        elif not is_known(set()):
            yield kind, body


def _what_remains(made: Correction, in_effect: Correction, new_ids: Mapping[str, str]) -> Correction | None:
    """A well-formed correction that says what `made` does about the items in `new_ids`."""
    is_whole = _named_in(made) <= new_ids.keys()
    # Cut down to items that were later taken out of it, a merge would hold those again.
    kind, *sides = made if is_whole else in_effect
    items, joins, leaves = ([new_ids[item] for item in side if item in new_ids] for side in sides)
    if kind == "merge" and not items:
        items, joins = joins, []
    elif kind != "merge" and not joins:
        kind, joins = "take_out", items[:1] if items[1:] else []
    kept = Correction(cast("Any", kind), items, joins, leaves)
    return kept if items and (is_whole or len(_named_in(kept)) > 1) else None


def _named_in(correction: Correction) -> set[str]:
    return {*correction.items, *correction.joins, *correction.leaves}


def backup_lines(
    project: str,
    created_at: datetime,
    items: Sequence[Mapping[str, Any]],
    vectors: ArrayLike | None,
    settings: Settings,
    entries: Sequence[LogEntry],
    tables: dict[str, bytes] | None = None,
) -> Iterator[bytes]:
    rows, digest = vector_rows(vectors, len(items)), hashlib.sha256()

    def parts() -> Iterator[BaseModel]:
        yield Header(
            samewise_backup=FORMAT,
            project=project,
            settings=settings.to_json(),
            created_at=round(1000 * created_at.timestamp()),
            paused=False,
            dimensions=rows.shape[1],
        )
        for at in range(0, len(items), CHUNK):
            yield ItemsLine(
                items=list(map(dict, items[at : at + CHUNK])), vectors=rows[at : at + CHUNK].tobytes()
            )
        for at in range(0, len(entries), CHUNK):
            yield LogLine.model_validate({"log": entries[at : at + CHUNK]})
        if tables:
            yield TablesLine(tables=tables)

    for part in parts():
        digest.update(line := as_line(part))
        yield line
    yield as_line(Trailer(sha256=digest.hexdigest()))
