"""Sending a file as it is made."""

import logging
from collections.abc import AsyncIterator

from aiohttp import web

from samewise import SamewiseError

log = logging.getLogger(__name__)


async def send_file(
    request: web.Request, chunks: AsyncIterator[bytes], *, name: str, media_type: str
) -> web.StreamResponse:
    first = await anext(chunks, b"")  # so far an error can still be reported properly
    headers = {"Content-Type": media_type, "Content-Disposition": f'attachment; filename="{name}"'}
    response = web.StreamResponse(headers=headers)
    try:
        await response.prepare(request)
        await response.write(first)
        async for chunk in chunks:
            await response.write(chunk)
    except Exception as error:
        # The status has gone out: only a broken connection tells the caller that the file is not whole.
        if request.transport is not None:
            log.warning("%s was cut short: %s", name, error, exc_info=not isinstance(error, SamewiseError))
            request.transport.abort()
    return response
