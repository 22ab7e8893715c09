"""Writing a whole project to one file, while it runs."""

import hashlib
import json
import math
from collections.abc import AsyncIterable, AsyncIterator

from pydantic import BaseModel

from samewise.store.backup_format import (
    PRESENT_ROW,
    Header,
    ItemsLine,
    LogLine,
    RoundLine,
    TablesLine,
    Trailer,
)
from samewise.store.clusters import from_blocks
from samewise.store.connection import Connection
from samewise.store.errors import UnknownProject
from samewise.store.fields import Fields
from samewise.store.items import Items
from samewise.store.layout import FORMAT, key
from samewise.store.log import Log
from samewise.store.restoring import restore
from samewise.store.status import Status
from samewise.store.table import scan
from samewise.store.upload import VECTOR_TYPE

_ROWS_A_LINE = 10


class Backups:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._items = Items(connection)

    async def dump(self, project: str) -> AsyncIterator[bytes]:
        """Yield the lines of a backup. Live leases are left out: their pairs will be asked again."""
        digest = hashlib.sha256()
        async for part in self._parts(project):
            digest.update(line := as_line(part))
            yield line
        yield as_line(Trailer(sha256=digest.hexdigest()))

    async def restore(self, chunks: AsyncIterable[bytes], project: str | None = None) -> Status:
        """Create a project from a backup, whole or not at all, under its old id or as `project`."""
        project = await restore(self._connection, chunks, project)
        return Status.from_reply(project, await self._connection.run("status", project))

    async def _parts(self, project: str) -> AsyncIterator[BaseModel]:
        await self._connection.fields(project)
        # Items and entries are only ever appended, so their counts at one instant fix a consistent whole.
        stored, documents, blocks = await self._connection.hashes(project, "project", "documents", "clusters")
        present = await self._connection.call("ZRANGE", key(project, "present"), 0, -1)
        if not stored:
            raise UnknownProject(f"Project {project} was deleted meanwhile.")
        fields = Fields.decode(stored)
        yield Header(
            samewise_backup=FORMAT,
            project=project,
            settings=json.loads(documents[b"settings"]),
            created_at=fields.number("created_at"),
            paused="paused" in fields,
            dimensions=fields.number("dimensions"),
        )
        async for line in self._item_lines(project, fields):
            yield line
        async for entries in Log(self._connection).read(project, 0, fields.number("entries")):
            yield LogLine.model_validate({"log": [(entry.kind, entry.body) for entry in entries]})
        if fields.number("round"):
            yield _round_line(fields, documents, blocks)
        async for rows in scan(self._connection, project, "", _ROWS_A_LINE):
            yield TablesLine(tables=rows)
        # This one ending rests on more than the log. A restored project has yet to reach it again.
        if present and (fields.get("stop_reason") == "skipped" or "published" not in fields):
            yield TablesLine(tables={PRESENT_ROW: b"[" + b",".join(present) + b"]"})

    async def _item_lines(self, project: str, fields: Fields) -> AsyncIterator[ItemsLine]:
        count, dimensions, start = fields.number("items"), fields.number("dimensions"), 0
        if not dimensions:
            async for items in self._items.stream(project, stop=count):
                yield ItemsLine(items=items, vectors=b"")
            return
        async for rows in self._items.stream_vectors(project, 0, count, dimensions):
            items = await self._items.at(project, range(start, start + len(rows)))
            yield ItemsLine(items=items, vectors=rows.astype(VECTOR_TYPE).tobytes())
            start += len(rows)


def _round_line(fields: Fields, documents: dict[bytes, bytes], blocks: dict[bytes, bytes]) -> RoundLine:
    labels, confidence = from_blocks(blocks)
    return RoundLine(
        round=fields.number("round"),
        entries_folded=fields.number("entries_folded"),
        answers_folded=fields.number("answers_folded"),
        labels=labels.tolist(),
        confidence=[None if math.isnan(sure) else sure for sure in confidence.tolist()],
        checkpoint=json.loads(documents.get(b"checkpoint", b"{}")),
        history=json.loads(documents.get(b"history", b"[]")),
    )


def as_line(part: BaseModel) -> bytes:
    return part.model_dump_json(exclude_none=True).encode() + b"\n"
