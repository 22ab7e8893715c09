"""Items' images. An item's `image_field` holds the name that its image was uploaded under."""

import asyncio

from aiohttp import web

from samewise import embedding
from samewise.net.image_types import SIGNATURES, media_type_of
from service.api import limits
from service.api.bodies import read_body
from service.api.oracle_rules import check_own_queries
from service.api.problems import Problem
from service.api.routing import PROJECT, Access, Call, Model, Routes
from service.api.schemas import Name

routes = Routes()

IMAGES = tuple(SIGNATURES)
SIDES = ("left", "right", "alike-0", "alike-1", "alike-2")


class ImageName(Model):
    name: Name


class ImageList(Model):
    images: dict[str, str]
    """Each image's SHA-256, by name."""


@routes.put(f"{PROJECT}/image", Access.OWNER, consumes=IMAGES)
async def put_image(call: Call, query: ImageName) -> None:
    """Upload an image, in place of any other of that name.

    With the extra `embed`, a HEIC, TIFF or very large one is stored as a JPEG copy.
    """
    converts = not embedding.why_unavailable()
    content = await read_body(call.request, limits.CONVERTED_IMAGE_BYTES if converts else limits.IMAGE_BYTES)
    if converts and (len(content) > limits.IMAGE_BYTES or media_type_of(content) is None):
        content = await asyncio.to_thread(_converted, content)
    if media_type_of(content) is None:
        raise Problem(422, "This is not a PNG, JPEG, GIF, WebP, AVIF or BMP image.", field="body")
    await call.store.images.put(call.project_id, query.name, content)


@routes.get(f"{PROJECT}/image", Access.OWNER, produces=IMAGES)
async def get_image(call: Call, query: ImageName) -> web.Response:
    """Read an uploaded image."""
    return await _image(call, query.name)


@routes.get(f"{PROJECT}/images", Access.OWNER)
async def list_images(call: Call) -> ImageList:
    """List the uploaded images."""
    return ImageList(images=await call.store.images.digests(call.project_id))


@routes.get(f"{PROJECT}/leases/{{query}}/images/{{side}}", Access.QUEUE, produces=IMAGES)
async def get_leased_image(call: Call) -> web.Response:
    """Read the uploaded image of a leased query's `left` or `right` item, or of `alike-0` and so on."""
    store, project = call.store, call.project_id
    field = (await store.projects.settings(project)).image_field
    if field is None or call.path["side"] not in SIDES:
        raise Problem(404, "The query has no such image.")
    await check_own_queries(call, [call.path["query"]])
    shown = dict(
        zip(SIDES, await store.images.on_show(project, call.path["query"], call.only_for), strict=False)
    )
    if call.path["side"] not in shown:
        raise Problem(404, "The query has no such image.")
    [item] = await store.items.get(project, [shown[call.path["side"]]])
    return await _image(call, str((item or {}).get(field, "")))


def _converted(content: bytes) -> bytes:
    from samewise.embedding import photos

    try:
        return photos.as_jpeg(content)
    except photos.BrokenImageError as error:
        raise Problem(422, f"This {error}.", field="body") from None


async def _image(call: Call, name: str) -> web.Response:
    content = await call.store.images.get(call.project_id, name) or b""
    # Checked again, as a restored backup may hold anything.
    if (media_type := media_type_of(content)) is None:
        raise Problem(404, "The project has no such image.")
    return web.Response(body=content, content_type=media_type)
