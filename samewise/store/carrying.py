"""A new project that starts with part of an earlier one's log.

Items never change, so an edited table needs a project of its own. It is written as a backup, because a
restore is whole or nothing, and keeps each answer's time, cost and standing as a last word.
"""

import hashlib
import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from typing import Any

from numpy.typing import ArrayLike
from pydantic import BaseModel

from samewise.run.settings import Settings
from samewise.store.backup_format import Header, ItemsLine, LogLine, TablesLine, Trailer
from samewise.store.backups import as_line
from samewise.store.layout import FORMAT
from samewise.store.upload import CHUNK, vector_rows

LogEntry = tuple[str, dict[str, Any]]

_SIDES = ("items", "joins", "leaves")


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
    entries: Iterable[LogEntry], new_ids: Mapping[str, str], is_known: Callable[[set[str]], bool]
) -> Iterator[LogEntry]:
    """The entries as far as they are about items in `new_ids`, under those ids.

    `is_known` tells whether a later project had all of some items, and so has the later word on them.
    """
    for kind, body in entries:
        if kind == "correction":
            sides = {side: [new_ids[i] for i in body.get(side, ()) if i in new_ids] for side in _SIDES}
            about = {item for side in sides.values() for item in side}
            if sides["items"] and len(about) > len(sides["items"]) and not is_known(about):
                yield kind, body | {side: items or None for side, items in sides.items()}
        elif "left" in body:
            left, right = new_ids.get(body["left"]), new_ids.get(body["right"])
            if left and right and not is_known({left, right}):
                yield kind, body | {"left": left, "right": right}
        elif not is_known(set()):
            yield kind, body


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
