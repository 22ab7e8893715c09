"""Reading a backup into a new project. The log is replayed, which rebuilds every count and index."""

import hashlib
import json
import re
from collections.abc import AsyncIterable, AsyncIterator
from typing import TypeVar

import numpy as np
from pydantic import BaseModel, ValidationError

from samewise.run.checks import check_items
from samewise.run.settings import Settings
from samewise.store.backup_format import (
    PRESENT,
    PRESENT_ROW,
    Header,
    ItemsLine,
    LogLine,
    RoundLine,
    TablesLine,
    Trailer,
)
from samewise.store.clusters import to_blocks
from samewise.store.connection import Connection, encode
from samewise.store.errors import InvalidInput, NewerFormat
from samewise.store.layout import FORMAT
from samewise.store.upload import VECTOR_TYPE, Upload, vector_rows

Line = TypeVar("Line", bound=BaseModel)


async def restore(connection: Connection, chunks: AsyncIterable[bytes], project: str | None) -> str:
    """Return the new project's id."""
    reader = _Reader(chunks)
    header = await reader.header()
    project = header.project if project is None else project
    async with Upload.begin(
        connection, project, header.dimensions, Settings.parse(header.settings)
    ) as upload:
        async for items in reader.all(ItemsLine):
            await _stage_items(upload, items, header.dimensions)
        async for entries in reader.all(LogLine):
            await upload.stage_log(
                [(kind, entry.model_dump(exclude_none=True)) for kind, entry in entries.log]
            )
        if last_round := await reader.next(RoundLine):
            await _stage_round(upload, last_round)
        async for rows in reader.all(TablesLine):
            await _stage_tables(upload, rows)
        await _stage_fields(upload, created_at=header.created_at, **({"paused": 1} if header.paused else {}))
        await reader.finish()
    return project


async def _stage_items(upload: Upload, line: ItemsLine, dimensions: int) -> None:
    if len(line.vectors) != len(line.items) * dimensions * VECTOR_TYPE.itemsize:
        raise InvalidInput("its vectors do not fit its items", "backup")
    vectors = np.frombuffer(line.vectors, VECTOR_TYPE).reshape(-1, dimensions) if dimensions else None
    await upload.stage_items(check_items(line.items), vector_rows(vectors, len(line.items)))


async def _stage_round(upload: Upload, line: RoundLine) -> None:
    if not len(line.labels) == len(line.confidence) <= upload.items or line.entries_folded > upload.entries:
        raise InvalidInput("its last round does not fit its items and its log", "backup")
    await upload.stage_rows("clusters", to_blocks(np.array(line.labels), np.array(line.confidence, float)))
    await upload.stage_rows(
        "documents", {b"checkpoint": encode(line.checkpoint), b"history": encode(line.history)}
    )
    counts = line.model_dump(include={"round", "entries_folded", "answers_folded"})
    await _stage_fields(upload, clusters=len(set(line.labels)), **counts)


async def _stage_tables(upload: Upload, line: TablesLine) -> None:
    if present := line.tables.pop(PRESENT_ROW, None):
        try:
            visitors = PRESENT.validate_json(present)
        except ValidationError:
            raise InvalidInput("its list of who was present is damaged", "backup") from None
        await upload.stage_present(visitors)
    await upload.stage_rows("tables", {field.encode(): value for field, value in line.tables.items()})


async def _stage_fields(upload: Upload, **fields: int) -> None:
    await upload.stage_rows("project", {name.encode(): encode(value) for name, value in fields.items()})


class _Reader:
    """Reads lines one ahead, and knows a line's kind by its first field."""

    def __init__(self, chunks: AsyncIterable[bytes]) -> None:
        self._lines = _lines(chunks)
        self._digest = hashlib.sha256()
        self._line = b""
        self._number = 0

    async def header(self) -> Header:
        await self._advance()
        version = re.match(rb'\{\s*"samewise_backup":\s*(\d{1,9})', self._line)
        if version and int(version[1]) > FORMAT:
            raise NewerFormat("This backup was written by a newer samewise. Upgrade to restore it.")
        if not (header := await self.next(Header)):
            raise InvalidInput("is not a samewise backup", "backup")
        return header

    async def next(self, kind: type[Line]) -> Line | None:
        """Return the next line if it is of this kind."""
        if not self._line.startswith(b"{" + json.dumps(next(iter(kind.model_fields))).encode()):
            return None
        try:
            line = kind.model_validate_json(self._line)
        except ValidationError:
            raise self._damaged() from None
        await self._advance()
        return line

    async def all(self, kind: type[Line]) -> AsyncIterator[Line]:
        while line := await self.next(kind):
            yield line

    async def finish(self) -> None:
        expected = Trailer(sha256=self._digest.hexdigest())
        if await self.next(Trailer) != expected or self._line.strip():
            raise self._damaged()

    async def _advance(self) -> None:
        self._digest.update(self._line)
        self._line = await anext(self._lines, b"")
        self._number += 1

    def _damaged(self) -> InvalidInput:
        return InvalidInput(f"is cut short or damaged, at or before line {self._number}", "backup")


async def _lines(chunks: AsyncIterable[bytes]) -> AsyncIterator[bytes]:
    begun: list[bytes] = []
    async for chunk in chunks:
        *ended, rest = chunk.split(b"\n")
        for end in ended:
            yield b"".join([*begun, end, b"\n"])
            begun = []
        begun.append(rest)
    yield b"".join(begun)
