"""Reading a multipart/form-data body within a limit."""

from aiohttp import BodyPartReader, web
from aiohttp.http import HttpProcessingError

from service.api.bodies import too_large
from service.api.problems import Problem

A_FORM = ("multipart/form-data",)
_CHUNK_BYTES = 2**18


async def read_form(request: web.Request, limit: int, most_parts: int) -> list[tuple[str, str, bytes]]:
    """Return each part's name, its file name if it has one, and its content."""
    if request.content_type not in A_FORM:
        raise Problem(422, f"Send the files as {A_FORM[0]}.", field="body")
    if (request.content_length or 0) > limit:
        raise too_large(limit)
    parts: list[tuple[str, str, bytes]] = []
    size = 0
    try:
        async for part in await request.multipart():
            if not isinstance(part, BodyPartReader) or len(parts) == most_parts:
                raise Problem(422, f"Send at most {most_parts} parts, and none within another.", field="body")
            chunks = []
            while not part.at_eof():
                chunks.append(await part.read_chunk(_CHUNK_BYTES))
                if (size := size + len(chunks[-1])) > limit:
                    raise too_large(limit)
            parts.append((part.name or "", part.filename or "", b"".join(chunks)))
    # aiohttp has no one error for a broken form.
    except (
        ValueError,
        AssertionError,
        RuntimeError,
        web.RequestPayloadError,
        HttpProcessingError,
        ConnectionError,
    ):
        raise Problem(400, "The form was cut short or wrongly encoded.", field="body") from None
    return parts
