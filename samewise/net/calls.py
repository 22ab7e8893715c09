"""HTTP calls to the service, repeated while it is away."""

import asyncio
import json
import os
import random
import time
from collections.abc import AsyncIterator, Awaitable, Callable, Iterator
from contextlib import asynccontextmanager
from decimal import Decimal
from functools import partial
from typing import IO, Any, Self

import aiohttp
from yarl import URL

from samewise.errors import InputError, SamewiseError
from samewise.net.proxy import PROXY_ERRORS, Route, is_refusal

DEFAULT_PORT = 8642
DEFAULT_URL = f"http://127.0.0.1:{DEFAULT_PORT}"

PATIENCE_SECONDS = 30.0
REPLY_SECONDS = 300
FIRST_PAUSE_SECONDS = 0.1
LONGEST_PAUSE_SECONDS = 2.0
TRY_AGAIN = frozenset({0, 429, 502, 503, 504})
NEVER_SENT = (aiohttp.ClientConnectorError, *PROXY_ERRORS)

Reader = Callable[[aiohttp.ClientResponse], Awaitable[Any]]


class ApiError(SamewiseError):
    """The service refused a call. `status` is the HTTP status, or 0 if no reply came."""

    def __init__(self, status: int, detail: str, field: str | None = None) -> None:
        super().__init__(status, detail, field)
        self.status = status
        self.detail = detail
        self.field = field
        self.retry_after = 0.0
        self.after_retry = False
        """An earlier attempt may have taken effect, its reply lost."""

    def __str__(self) -> str:
        return self.detail


class Session:
    """A connection pool to one service."""

    def __init__(
        self, url: str | None = None, token: str | None = None, *, patience: float = PATIENCE_SECONDS
    ) -> None:
        """The defaults are SAMEWISE_URL and SAMEWISE_TOKEN. A call is repeated for `patience` seconds."""
        self.url = _checked(url or os.environ.get("SAMEWISE_URL") or DEFAULT_URL)
        token = (token or os.environ.get("SAMEWISE_TOKEN") or "").strip()
        if not token.isprintable():
            raise InputError("holds a line break or another control character", "token")
        self._headers = {"Authorization": f"Bearer {token}"} if token else {}
        self._route = Route(URL(self.url))
        self._patience = patience
        self._pool: aiohttp.ClientSession | None = None

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    async def close(self) -> None:
        if self._pool:
            await self._pool.close()
            self._pool = None

    async def request(self, method: str, path: str, /, *, repeatable: bool = True, **options: Any) -> Any:
        """Call any route, with aiohttp's `json`, `data` or `params`, and return its JSON.

        A call that is not `repeatable` is repeated only if it is certain to have had no effect.
        """
        return await self._exchange(method, path, _json_of, repeatable, options)

    async def _download(self, path: str, to: IO[bytes], **options: Any) -> None:
        async def copy(reply: aiohttp.ClientResponse) -> None:
            async for chunk in reply.content.iter_any():
                to.write(chunk)

        await self._exchange("GET", path, copy, False, options)

    async def _exchange(
        self, method: str, path: str, read: Reader, repeatable: bool, options: dict[str, Any]
    ) -> Any:
        pauses, unsure = self._pauses(), False
        while True:
            try:
                async with self._open(method, path, **options) as reply:
                    return await read(reply)
            except ApiError as error:
                error.after_retry = unsure
                unsure |= error.status != 429 and not isinstance(error.__cause__, NEVER_SENT)
                pause = next(pauses, None) if error.status in TRY_AGAIN else None
                if pause is None or (unsure and not repeatable):
                    raise
                await asyncio.sleep(max(pause, min(error.retry_after, self._patience)))

    @asynccontextmanager
    async def _open(self, method: str, path: str, **options: Any) -> AsyncIterator[aiohttp.ClientResponse]:
        """One attempt."""
        if self._pool is None:
            # No cap on connections: each long poll holds one.
            self._pool = aiohttp.ClientSession(
                json_serialize=partial(json.dumps, default=_plain),
                connector=aiohttp.TCPConnector(limit=0),
                timeout=aiohttp.ClientTimeout(sock_connect=10, sock_read=REPLY_SECONDS + 30),
            )
        options |= self._route.options | {"headers": self._headers | dict(options.get("headers") or {})}
        try:
            async with self._pool.request(method, URL(self.url + path, encoded=True), **options) as reply:
                if not reply.ok:
                    raise await _refusal(reply)
                yield reply
        except PROXY_ERRORS as error:
            detail = f"Cannot reach {self.url}: {self._route.explain(error)}."
            raise ApiError(407 if is_refusal(error) else 0, detail) from error
        except aiohttp.ContentTypeError as error:
            raise ApiError(error.status, f"{self.url} does not reply as a samewise service does") from error
        except aiohttp.ClientConnectorError as error:
            detail = f"Cannot reach {self.url} ({error.os_error}). Is `samewise serve` running there?"
            raise ApiError(0, detail) from error
        except (aiohttp.ClientError, TimeoutError) as error:
            raise ApiError(0, f"No whole reply from {self.url}: {error or 'timed out'}") from error

    def _pauses(self) -> Iterator[float]:
        """Pauses that grow, at random so that clients do not return together, until patience runs out."""
        deadline, pause = time.monotonic() + self._patience, FIRST_PAUSE_SECONDS
        while time.monotonic() < deadline:
            yield random.uniform(pause / 2, pause)
            pause = min(2 * pause, LONGEST_PAUSE_SECONDS)


def _checked(url: str) -> str:
    try:
        parsed = URL(url)
    except ValueError:
        parsed = URL()
    if parsed.scheme not in ("http", "https") or not parsed.host:
        raise InputError(f"{url!r} is not an address such as {DEFAULT_URL}", "url")
    return str(parsed).rstrip("/")


def _plain(value: object) -> object:
    """Money is often a Decimal, and a model's score a NumPy number."""
    if isinstance(value, Decimal):
        return float(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    raise InputError(f"a {type(value).__name__} cannot be sent as JSON")


async def _json_of(reply: aiohttp.ClientResponse) -> Any:
    return None if reply.status == 204 else await reply.json()


async def _refusal(reply: aiohttp.ClientResponse) -> ApiError:
    if reply.content_type == "application/problem+json":
        problem = await reply.json()
        error = ApiError(reply.status, problem.get("detail", reply.reason), problem.get("field"))
    else:
        error = ApiError(reply.status, f"{reply.url.origin()} replied {reply.status} {reply.reason}")
    if (seconds := reply.headers.get("Retry-After", "")).isdecimal():
        error.retry_after = float(seconds)
    return error
