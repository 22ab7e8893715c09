"""The listening socket, and serving the application on it."""

import asyncio
import os
import socket
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress

from aiohttp import web
from aiohttp.http_exceptions import LineTooLong
from yarl import URL

from service.api import limits
from service.api.problems import Problem

DRAIN_SECONDS = 5
BACKLOG = 2048
OPEN_FILES = 65_536
LOOPBACK_OF_WILDCARD = {"0.0.0.0": "127.0.0.1", "::": "::1"}


class _Connection(web.RequestHandler):
    def handle_error(
        self,
        request: web.BaseRequest,
        status: int = 500,
        exc: BaseException | None = None,
        message: str | None = None,
    ) -> web.StreamResponse:
        """aiohttp would quote a request that it cannot parse, token and all, in its reply and in the log."""
        if status >= 500:
            return super().handle_error(request, status, exc, message)
        too_long = f"The address or a header is over the limit of {limits.LINE_BYTES:,} bytes."
        response = Problem(
            status, too_long if isinstance(exc, LineTooLong) else "This is not valid HTTP."
        ).response()
        response.force_close()
        return response


def listen(host: str, port: int) -> socket.socket:
    _allow_many_connections()
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family)
    except OSError as error:
        known = error.errno is not None and error.errno > 0
        cause = os.strerror(error.errno or 0) if known else "No such host"
        raise OSError(f"Cannot listen on {host}:{port} ({cause}): give another --host or --port") from error


def url_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return str(URL.build(scheme="http", host=LOOPBACK_OF_WILDCARD.get(host, host), port=port))


@asynccontextmanager
async def serving(app: web.Application, listener: socket.socket) -> AsyncIterator[None]:
    """On the way out, take no new connection, end the long polls and let other requests finish."""
    runner, loop = web.AppRunner(app, shutdown_timeout=DRAIN_SECONDS), asyncio.get_running_loop()
    await runner.setup()

    def connection() -> _Connection:
        assert runner.server is not None
        return _Connection(
            runner.server,
            loop=loop,
            access_log=None,  # type: ignore[arg-type]
            max_line_size=limits.LINE_BYTES,
            max_field_size=limits.LINE_BYTES,
        )

    server = await loop.create_server(connection, sock=listener, backlog=BACKLOG)
    try:
        yield
    finally:
        server.close()
        await runner.cleanup()


def _allow_many_connections() -> None:
    """Each long poll holds a socket, and the usual soft limit is 1,024 of them, or 256 on macOS."""
    with suppress(ImportError, ValueError, OSError):
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        wanted = OPEN_FILES if hard == resource.RLIM_INFINITY else min(hard, OPEN_FILES)
        if 0 <= soft < wanted:
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))
