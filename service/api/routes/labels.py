"""The result as a labelled set: a table of labels, or a folder of images for each cluster."""

import io
import zipfile
from collections.abc import AsyncIterator
from pathlib import PurePosixPath
from time import localtime

from aiohttp import web

from samewise.formats.folders import FolderLayout, label_of
from samewise.formats.images import IMAGE_SUFFIXES
from samewise.net.image_types import media_type_of
from service.api.problems import Problem
from service.api.routes.exports import FILES, Export, send_rows
from service.api.routing import PROJECT, Access, Call, Routes
from service.api.streaming import send_file

routes = Routes()

ZIP = "application/zip"


@routes.get(f"{PROJECT}/export/labels", Access.OWNER, produces=FILES)
async def export_labels(call: Call, query: Export) -> web.StreamResponse:
    """Download `file,label`, or `id,label` without images. A label is the cluster's name or id."""
    field = (await call.store.projects.settings(call.project_id)).image_field
    columns = ["file" if field else "id", "label"]
    return await send_rows(call, "labels", query, columns, _labelled(call, field or "id"))


@routes.get(f"{PROJECT}/export/folders", Access.OWNER, produces=(ZIP,))
async def export_folders(call: Call) -> web.StreamResponse:
    """Download the uploaded images as a zip archive, with a folder for each label."""
    field = (await call.store.projects.settings(call.project_id)).image_field
    if field is None or not await call.store.images.digests(call.project_id):
        raise Problem(409, "The project has no uploaded images. Export its labels instead.")
    name = f"{call.project_id}-folders.zip"
    return await send_file(call.request, _archive(call, field), name=name, media_type=ZIP)


async def _labelled(call: Call, field: str) -> AsyncIterator[list[list[str]]]:
    clustering = await call.store.clusters.read(call.project_id)
    names = await call.store.names.read(call.project_id, clustering)
    async for chunk in call.store.clusters.stream(call.project_id, clustering):
        yield [
            [str(each.item.get(field) or ""), label_of(each.cluster, names.get(each.cluster))]
            for each in chunk
        ]


async def _archive(call: Call, field: str) -> AsyncIterator[bytes]:
    layout, pipe = FolderLayout(), _Pipe()
    with zipfile.ZipFile(pipe, "w") as archive:
        async for rows in _labelled(call, field):
            for image, label in rows:
                if content := await call.store.images.get(call.project_id, image):
                    entry = zipfile.ZipInfo(layout.path(label, _true_name(image, content)), localtime()[:6])
                    entry.external_attr = 0o644 << 16
                    archive.writestr(entry, content)
                    yield pipe.take()
    yield pipe.take()


def _true_name(image: str, content: bytes) -> str:
    """What browsers cannot show, such as HEIC, is stored as a JPEG copy."""
    if PurePosixPath(image).suffix.lower() in IMAGE_SUFFIXES or not (media_type := media_type_of(content)):
        return image
    return f"{image}.{media_type.removeprefix('image/').replace('jpeg', 'jpg')}"


class _Pipe(io.RawIOBase):
    """It cannot seek, so zipfile writes each entry once and for good."""

    def __init__(self) -> None:
        self._written = bytearray()

    def write(self, data: bytes) -> int:  # type: ignore[override]
        self._written += data
        return len(data)

    def take(self) -> bytes:
        taken, self._written = bytes(self._written), bytearray()
        return taken
