"""Reading a request's body within a limit."""

from collections.abc import AsyncIterator

from aiohttp import web
from aiohttp.http import HttpProcessingError

from service.api import limits
from service.api.problems import Problem

A_FILE = ("application/octet-stream",)


async def body_chunks(request: web.Request, limit: int = limits.BODY_BYTES) -> AsyncIterator[bytes]:
    """The limit counts bytes as unpacked, so it also holds for a chunked or compressed body."""
    if (request.content_length or 0) > limit:
        raise too_large(limit)
    size = 0
    try:
        while chunk := await request.content.readany():
            size += len(chunk)
            if size > limit:
                raise too_large(limit)
            yield chunk
    except (web.RequestPayloadError, HttpProcessingError, ConnectionError):
        raise Problem(400, "The body was cut short or wrongly encoded.", field="body") from None


async def read_body(request: web.Request, limit: int = limits.BODY_BYTES) -> bytes:
    return b"".join([chunk async for chunk in body_chunks(request, limit)])


def too_large(limit: int) -> Problem:
    return Problem(413, f"The body is over this route's limit of {limit:,} bytes.", field="body")
