"""Items from a user's file, sent as the request's body."""

import asyncio
from typing import Annotated, Any

from pydantic import Field, Json

from samewise import Settings
from samewise.formats import Items, ReadOptions, Upload, read_items
from samewise.formats.vectors import Vectors, split_vectors
from service.api import limits
from service.api.bodies import A_FILE, read_body
from service.api.item_checks import check_items
from service.api.numbering import numbered_after
from service.api.routing import PROJECT, Access, Call, Model, Routes
from service.api.schemas import Item, Name, ProjectStatus

routes = Routes()

PREVIEW_ITEMS = 10


class FileDetails(Model):
    """Whatever is left out is worked out from the file."""

    name: Name
    """The file's name, whose ending hints at its format."""
    format: Name | None = None
    encoding: Name | None = None
    delimiter: Name | None = None
    header_row: Annotated[int, Field(ge=0, le=10**6)] | None = None
    """The row of the column names, from 1; 0 for none."""
    sheet: Name | None = None
    id_column: str | None = None
    """The column of the ids; empty to number the rows."""
    vector_columns: Name | None = None
    """Columns that hold each item's vector, with commas between them; `*` stands for any text."""


class ProjectFile(FileDetails):
    settings: Json[dict[str, Any]] = Field(default_factory=dict)
    """The project's settings, as JSON."""


class Preview(Model):
    count: int
    columns: list[str]
    """The file's own column names."""
    numbered: bool
    """Whether the file has no ids, so that its rows are numbered."""
    items: list[Item]
    """The first few items, as they would be stored."""


@routes.post("/v1/previews", Access.ADMIN, consumes=A_FILE)
async def preview_file(call: Call, query: FileDetails) -> Preview:
    """Show how a file would be read, and store nothing."""
    read, _ = await _read(call, query)
    return Preview(
        count=len(read.items),
        columns=read.table.columns,
        numbered=read.numbered,
        items=read.items[:PREVIEW_ITEMS],
    )


@routes.post(f"{PROJECT}/file", Access.ADMIN, status=201, consumes=A_FILE)
async def create_from_file(call: Call, query: ProjectFile) -> ProjectStatus:
    """Create a project from a file of items."""
    settings = Settings.parse(query.settings)
    read, vectors = await _read(call, query)
    return ProjectStatus.of(await call.store.projects.create(call.project_id, read.items, settings, vectors))


@routes.post(f"{PROJECT}/items/file", Access.OWNER, consumes=A_FILE)
async def add_from_file(call: Call, query: FileDetails) -> ProjectStatus:
    """Add the items of a file."""
    read, vectors = await _read(call, query)
    items = numbered_after(read, (await call.store.projects.status(call.project_id)).items)
    return ProjectStatus.of(await call.store.projects.add_items(call.project_id, items, vectors))


async def _read(call: Call, details: FileDetails) -> tuple[Items, Vectors | None]:
    upload = Upload(details.name, await read_body(call.request, limits.UPLOAD_BYTES))
    return await asyncio.to_thread(_parse, upload, details)


def _parse(upload: Upload, details: FileDetails) -> tuple[Items, Vectors | None]:
    chosen = details.model_dump(exclude={"name", "vector_columns", "settings"})
    read = read_items(upload, ReadOptions(**chosen, most_unpacked_bytes=limits.UNPACKED_BYTES))
    vectors = None
    if details.vector_columns:
        read, vectors = split_vectors(read, [name.strip() for name in details.vector_columns.split(",")])
    check_items(read.items)
    return read, vectors
