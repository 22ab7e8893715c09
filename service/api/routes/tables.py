"""A project from several files, each of which is a source."""

import asyncio
from dataclasses import dataclass
from typing import Annotated, Any
from urllib.parse import unquote

from pydantic import Field, ValidationError

from samewise import Settings
from samewise.formats import Items, Upload
from samewise.formats.vectors import Vectors
from samewise.tables.files import source_names, stack_files, stack_vectors
from samewise.tables.stacking import Stack
from service.api import limits
from service.api.forms import A_FORM, read_form
from service.api.item_checks import check_items
from service.api.problems import Problem, invalid
from service.api.routes.uploads import Preview, Reading, parse_upload
from service.api.routing import PROJECT, Access, Call, Model, Routes
from service.api.schemas import Name, ProjectStatus

routes = Routes()


class SourceReading(Reading):
    source: Name | None = None


class Options(Model):
    files: list[SourceReading] = Field(default_factory=list)
    settings: dict[str, Any] = Field(default_factory=dict)


class SourcePreview(Preview):
    source: str


class SharedField(Model):
    name: str
    columns: dict[str, list[str]]
    """The columns behind it, by source. Several of one source are joined with spaces."""


class TablesPreview(Model):
    count: int
    files: list[SourcePreview]
    """Each file under its own column names."""
    fields: list[SharedField]
    same_columns: Annotated[list[list[str]], Field(description="`fields` as the setting that gives them.")]


@dataclass(frozen=True)
class _Read:
    files: dict[str, Items]
    stacked: Stack
    vectors: Vectors | None


@routes.post("/v1/previews/files", Access.ADMIN, consumes=A_FORM)
async def preview_files(call: Call) -> TablesPreview:
    """Show how several files would be read and which of their columns correspond, and store nothing.

    The form is the same as for creating a project from files.
    """
    read = await _read(call)
    return TablesPreview(
        count=len(read.stacked.items),
        files=[
            SourcePreview(**vars(Preview.of(found)), source=source) for source, found in read.files.items()
        ],
        fields=[
            SharedField(name=name, columns={source: list(parts) for source, parts in group.items()})
            for name, group in read.stacked.fields.items()
        ],
        same_columns=read.stacked.settings["same_columns"],
    )


@routes.post(f"{PROJECT}/files", Access.ADMIN, status=201, consumes=A_FORM)
async def create_from_files(call: Call) -> ProjectStatus:
    """Create a project from several files. Each is a source, and an item's id is `SOURCE:ID`.

    The form has a part `file` for each file, with its name. A part `options` may hold the JSON
    `{"settings": {...}, "files": [{...}, ...]}`. `files` has an entry for each file in order, with its
    `source` (by default its name's stem) and any of the details that an upload of one file takes.
    The setting `same_columns` overrides the guess at which columns correspond.
    """
    read = await _read(call)
    items, settings = read.stacked.items, Settings.parse(read.stacked.settings)
    return ProjectStatus.of(await call.store.projects.create(call.project_id, items, settings, read.vectors))


async def _read(call: Call) -> _Read:
    uploads, options = [], Options()
    for name, file_name, content in await read_form(call.request, limits.UPLOAD_BYTES, limits.FILES + 1):
        if name == "file" and file_name:
            uploads.append(Upload(unquote(file_name).encode(errors="replace").decode(), content))
        elif name == "options":
            try:
                options = Options.model_validate_json(content)
            except ValidationError as error:
                raise invalid(error) from None
        else:
            raise Problem(422, "A part is `options`, or `file` with a file name.", field="body")
    if not 1 <= len(uploads) <= limits.FILES:
        raise Problem(422, f"Send from 1 to {limits.FILES} files.", field="file")
    if len(options.files) not in (0, len(uploads)):
        raise Problem(422, f"Give one entry for each of the {len(uploads)} files.", field="options.files")
    return await asyncio.to_thread(_stacked, uploads, options)


def _stacked(uploads: list[Upload], options: Options) -> _Read:
    readings = options.files or [SourceReading()] * len(uploads)
    stems = source_names(upload.name for upload in uploads)
    sources = [reading.source or stem for reading, stem in zip(readings, stems, strict=True)]
    if len(set(sources)) < len(sources):
        raise Problem(422, "Two files have the same source name.", field="options.files")
    read = list(map(parse_upload, uploads, readings))
    files = {source: found for source, (found, _) in zip(sources, read, strict=True)}
    _, stacked = stack_files(files, options.settings)
    check_items(stacked.items)
    return _Read(files, stacked, stack_vectors(read))
