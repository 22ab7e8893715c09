"""Items from a user's file, sent as the request's body."""

import asyncio
from typing import Annotated, Any

from pydantic import Field, Json

from samewise import Settings
from samewise.formats import Items, ReadOptions, Upload, read_items
from samewise.formats.vectors import Vectors, split_vectors
from samewise.tables.appending import append
from samewise.tables.files import new_table
from samewise.tables.sources import source_column
from service.api import limits
from service.api.bodies import A_FILE, read_body
from service.api.item_checks import check_items
from service.api.routing import PROJECT, Access, Call, Model, Routes
from service.api.schemas import Item, Name, ProjectStatus

routes = Routes()

PREVIEW_ITEMS = 10


class Reading(Model):
    """Whatever is left out is worked out from the file."""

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


class FileDetails(Reading):
    name: Name
    """The file's name, whose ending hints at its format."""


class AddedFile(FileDetails):
    source: Name | None = None
    """Add it as a table of this name. By default only a file with other column names is one."""
    same_columns: Json[list[list[str]]] | None = None
    """Which of its columns are which of the project's, as JSON. The rest are guessed."""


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
    source_field: str | None = None
    """A column that seems to say which table each row came from: a suggestion for that setting."""

    @staticmethod
    def of(read: Items) -> "Preview":
        suggested = source_column(read.items)
        return Preview(
            count=len(read.items),
            columns=read.table.columns,
            numbered=read.numbered,
            items=read.items[:PREVIEW_ITEMS],
            source_field=suggested[0] if suggested else None,
        )


@routes.post("/v1/previews", Access.ADMIN, consumes=A_FILE)
async def preview_file(call: Call, query: FileDetails) -> Preview:
    """Show how a file would be read, and store nothing."""
    read, _ = await _read(call, query)
    return Preview.of(read)


@routes.post(f"{PROJECT}/file", Access.ADMIN, status=201, consumes=A_FILE)
async def create_from_file(call: Call, query: ProjectFile) -> ProjectStatus:
    """Create a project from a file of items."""
    settings = Settings.parse(query.settings)
    read, vectors = await _read(call, query)
    return ProjectStatus.of(await call.store.projects.create(call.project_id, read.items, settings, vectors))


@routes.post(f"{PROJECT}/items/file", Access.OWNER, consumes=A_FILE)
async def add_from_file(call: Call, query: AddedFile) -> ProjectStatus:
    """Add the items of a file. Columns with other names are put under the fields that they correspond to."""
    read, vectors = await _read(call, query)
    projects, project = call.store.projects, call.project_id
    earlier = [item async for chunk in call.store.items.stream(project) for item in chunk]
    table = new_table(read, query.name, query.source)
    added = await asyncio.to_thread(
        append, earlier, await projects.settings(project), table, query.same_columns
    )
    await asyncio.to_thread(check_items, added.items)
    status = await projects.add_items(project, added.items, vectors)
    return ProjectStatus.of(
        await projects.update_settings(project, added.settings) if added.settings else status
    )


async def _read(call: Call, details: FileDetails) -> tuple[Items, Vectors | None]:
    upload = Upload(details.name, await read_body(call.request, limits.UPLOAD_BYTES))
    return await asyncio.to_thread(parse_upload, upload, details)


def parse_upload(upload: Upload, details: Reading) -> tuple[Items, Vectors | None]:
    chosen = details.model_dump(include=Reading.model_fields.keys() - {"vector_columns"})
    read = read_items(upload, ReadOptions(**chosen, most_unpacked_bytes=limits.UNPACKED_BYTES))
    vectors = None
    if details.vector_columns:
        read, vectors = split_vectors(read, [name.strip() for name in details.vector_columns.split(",")])
    check_items(read.items)
    return read, vectors
