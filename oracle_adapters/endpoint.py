"""Posting JSON to someone else's HTTP endpoint, with each failure sorted by what to do about it."""

import math
import re
import time
from collections.abc import Mapping
from email.utils import parsedate_to_datetime
from typing import Self

import aiohttp
from yarl import URL

from oracle_adapters.complaint import Complaint
from oracle_adapters.protocol import OracleError, OracleUnavailable
from samewise.net.proxy import PROXY_ERRORS, Route, is_refusal

_LARGEST_REPLY_BYTES = 32 * 2**20  # Long thinking comes with log-probabilities for each token.
_LONGEST_RETRY_AFTER = 24 * 3600.0
_ABOUT_THE_REQUEST = {400, 413, 422}
_PASSING = {408, 409, 425}
# Two kinds of 429 that no wait cures: one request over a minute's allowance, and an allowance of nothing.
_TOO_LARGE = r"request too large"
_NO_ALLOWANCE = r"\blimit: 0(?![\d.])"
_SECRET_NAME = re.compile("key|token|secret|sig|code", re.IGNORECASE)


class Rejected(Exception):  # noqa: N818
    """The endpoint will not take this request, but may take others."""

    def __init__(self, reason: str, complaint: Complaint) -> None:
        super().__init__(reason)
        self.complaint = complaint


class Forbidden(OracleError):  # noqa: N818
    """A 403, which may be about the key, a field of the request or its content."""

    def __init__(self, reason: str, complaint: Complaint | None = None) -> None:
        super().__init__(reason)
        self.complaint = complaint or Complaint()


class Limited(OracleUnavailable):
    """A 429 that does not say that it is for good."""


class Choked(OracleUnavailable):
    """A timeout or a crash: the endpoint may be down, or unable to digest this one request."""


class TimedOut(Choked):
    """No reply in time."""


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
        in_query = [value for name, value in self.url.query.items() if _SECRET_NAME.search(name)]
        self._secrets = [secret for secret in (self._key, self.url.password, *in_query) if secret]
        self._route = Route(self.url)
        self._headers = {"Content-Type": "application/json"}
        if self._key:
            scheme = "Bearer " if key_header.lower() == "authorization" else ""
            self._headers[key_header] = scheme + self._key

    async def __aenter__(self) -> Self:
        self._session = aiohttp.ClientSession(
            timeout=aiohttp.ClientTimeout(total=self._timeout),
            connector=aiohttp.TCPConnector(limit=0),
        )
        return self

    async def __aexit__(self, *exception: object) -> None:
        await self._session.close()

    async def post(self, body: bytes, headers: Mapping[str, str] | None = None) -> bytes:
        """Return the body of a 2xx reply. Raises `OracleUnavailable`, `Rejected` or `OracleError`."""
        headers = {**self._headers, **(headers or {})}
        try:
            # A redirect would carry the items, and perhaps the key, to an address that nobody chose.
            async with self._session.post(
                self.url, data=body, headers=headers, allow_redirects=False, **self._route.options
            ) as reply:
                content = await self._read(reply)
        except TimeoutError:
            raise TimedOut(f"{self.name} did not reply within {self._timeout:g} s") from None
        except PROXY_ERRORS as error:
            kind = OracleError if is_refusal(error) else OracleUnavailable
            raise kind(f"no way to {self.name}: {self._route.explain(error)}") from None
        except aiohttp.ClientSSLError as error:
            raise OracleError(f"no secure connection to {self.name}: {error.os_error}") from None
        except aiohttp.ClientError as error:
            raise OracleUnavailable(f"no reply from {self.name} ({type(error).__name__})") from None
        if not 200 <= reply.status < 300:
            raise self._failure(reply, self.complaint(content))
        return content

    def complaint(self, content: bytes) -> Complaint:
        return Complaint.read(content, self._secrets)

    async def _read(self, reply: aiohttp.ClientResponse) -> bytes:
        content = bytearray()
        async for chunk in reply.content.iter_any():
            content += chunk
            if len(content) > _LARGEST_REPLY_BYTES:
                raise Choked(f"{self.name} sent a reply of over {_LARGEST_REPLY_BYTES:,} bytes")
        return bytes(content)

    def _failure(self, reply: aiohttp.ClientResponse, complaint: Complaint) -> Exception:
        status = reply.status
        reason = f"{self.name} replied {status}{complaint.quoted}"
        if status == 403 and complaint.message:
            return Forbidden(reason, complaint)
        if status in (401, 403):
            meaning = "It does not accept the key" if self._key else "It wants credentials"
            return OracleError(f"{reason}. {meaning}")
        if status == 402 or "insufficient_quota" in complaint.codes:
            return OracleError(f"{reason}. The account is out of credit")
        if status == 429 and complaint.says(_NO_ALLOWANCE):
            return OracleError(f"{reason}. The account has no quota for this")
        if status in _ABOUT_THE_REQUEST or (status == 429 and complaint.says(_TOO_LARGE)):
            return Rejected(reason, complaint)
        if status == 429 or status in _PASSING or status >= 500:
            kind = {429: Limited, 500: Choked}.get(status, OracleUnavailable)
            return kind(reason, retry_after=_seconds(reply.headers.get("Retry-After", "")))
        return OracleError(f"{reason}. Check the address and the settings")


def _checked(url: str) -> URL:
    try:
        parsed = URL(url)
    except ValueError:
        parsed = URL()
    if parsed.scheme not in ("http", "https") or not parsed.host:
        raise OracleError("the endpoint must be an http:// or https:// address")
    return parsed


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
