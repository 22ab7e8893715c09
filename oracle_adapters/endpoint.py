"""Posting JSON to someone else's HTTP endpoint, with each failure sorted by what to do about it."""

import json
import math
import time
from collections.abc import Mapping
from email.utils import parsedate_to_datetime
from typing import Any, Self

import aiohttp
from yarl import URL

from oracle_adapters.protocol import OracleError, OracleUnavailable

_LARGEST_REPLY_BYTES = 4 * 2**20
_LONGEST_RETRY_AFTER = 24 * 3600.0
_QUOTED_CHARACTERS = 300
_ABOUT_THE_REQUEST = {400, 413, 422}
_PASSING = {408, 409, 425, 429}


class Rejected(Exception):  # noqa: N818
    """The endpoint will not take this request, but may take others. `error` is its own account."""

    def __init__(self, reason: str, error: Mapping[str, Any]) -> None:
        super().__init__(reason)
        self.error = error


class Choked(OracleUnavailable):
    """A timeout or a crash: the endpoint may be down, or unable to digest this one request."""


class Endpoint:
    """Use as `async with`. `key` goes into the header `key_header`, and into no message."""

    def __init__(
        self, url: str, *, timeout: float, key: str | None = None, key_header: str = "Authorization"
    ) -> None:
        self.url = _checked(url)
        # The rest of a URL may hold a secret.
        self.name = str(self.url.origin())
        self._timeout = timeout
        self._key = (key or "").strip()
        if not (self._key.isascii() and self._key.isprintable()):
            raise OracleError("the key holds a character that a header cannot carry")
        self._headers = {"Content-Type": "application/json"}
        if self._key:
            scheme = "Bearer " if key_header.lower() == "authorization" else ""
            self._headers[key_header] = scheme + self._key

    async def __aenter__(self) -> Self:
        self._session = aiohttp.ClientSession(
            headers=self._headers,
            timeout=aiohttp.ClientTimeout(total=self._timeout),
            connector=aiohttp.TCPConnector(limit=0),
        )
        return self

    async def __aexit__(self, *exception: object) -> None:
        await self._session.close()

    async def post(self, body: bytes, headers: Mapping[str, str] | None = None) -> bytes:
        """Return the body of a 2xx reply. Raises `OracleUnavailable`, `Rejected` or `OracleError`."""
        try:
            # A redirect would carry the items, and perhaps the key, to an address that nobody chose.
            async with self._session.post(
                self.url, data=body, headers=headers, allow_redirects=False
            ) as reply:
                content = await self._read(reply)
        except TimeoutError:
            raise Choked(f"{self.name} did not reply within {self._timeout:g} s") from None
        except aiohttp.ClientSSLError as error:
            raise OracleError(f"no secure connection to {self.name}: {error.os_error}") from None
        except aiohttp.ClientError as error:
            raise OracleUnavailable(f"no reply from {self.name} ({type(error).__name__})") from None
        if not 200 <= reply.status < 300:
            raise self._failure(reply, _error_of(content))
        return content

    async def _read(self, reply: aiohttp.ClientResponse) -> bytes:
        content = bytearray()
        async for chunk in reply.content.iter_any():
            content += chunk
            if len(content) > _LARGEST_REPLY_BYTES:
                raise Choked(f"{self.name} sent a reply of over {_LARGEST_REPLY_BYTES:,} bytes")
        return bytes(content)

    def _failure(self, reply: aiohttp.ClientResponse, error: Mapping[str, Any]) -> Exception:
        status = reply.status
        reason = f"{self.name} replied {status}"
        # Refusals of a key tend to quote it, in part.
        if status in (401, 403):
            return OracleError(
                f"{reason}: {'it does not accept the key' if self._key else 'it wants credentials'}"
            )
        if status == 402 or error.get("code") == "insufficient_quota":
            return OracleError(f"{reason}: the account is out of credit")
        if status in _PASSING or status >= 500:
            kind = Choked if status == 500 else OracleUnavailable
            return kind(reason, retry_after=_seconds(reply.headers.get("Retry-After", "")))
        if status in _ABOUT_THE_REQUEST:
            return Rejected(reason + self._quote(error), error)
        return OracleError(f"{reason}{self._quote(error)}. Check the address and the settings")

    def _quote(self, error: Mapping[str, Any]) -> str:
        message = str(error.get("message") or "")
        if self._key:
            message = message.replace(self._key, "[key]")
        return message and f": {message[:_QUOTED_CHARACTERS]!r}"


def _checked(url: str) -> URL:
    try:
        parsed = URL(url)
    except ValueError:
        parsed = URL()
    if parsed.scheme not in ("http", "https") or not parsed.host:
        raise OracleError("the endpoint must be an http:// or https:// address")
    return parsed


def _error_of(content: bytes) -> Mapping[str, Any]:
    """Find `{"message", "code", "param"}`, which servers send bare, under "error", or not at all."""
    try:
        body = json.loads(content)
    except (ValueError, RecursionError):
        return {}
    error = body.get("error", body) if isinstance(body, dict) else {}
    return error if isinstance(error, dict) else {"message": error}


def _seconds(retry_after: str) -> float:
    """Retry-After is a number of seconds or a date."""
    try:
        seconds = float(retry_after)
    except ValueError:
        try:
            seconds = parsedate_to_datetime(retry_after).timestamp() - time.time()
        except ValueError:
            return 0.0
    return 0.0 if math.isnan(seconds) else min(max(seconds, 0.0), _LONGEST_RETRY_AFTER)
