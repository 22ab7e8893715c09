"""The way to an address: direct, or through the proxy that `HTTPS_PROXY` and `NO_PROXY` choose.

aiohttp's `trust_env` would also proxy loopback, show plain requests to the proxy, and read `.netrc`.
"""

import base64
import ipaddress
from contextlib import suppress
from typing import Any
from urllib.request import getproxies_environment

import aiohttp
from yarl import URL

from samewise.errors import InputError

PROXY_ERRORS = (aiohttp.ClientProxyConnectionError, aiohttp.ClientHttpProxyError)


class Route:
    """Give `options` to each request. Its session must have no headers: aiohttp shows those to the proxy."""

    def __init__(self, url: URL) -> None:
        self.options: dict[str, Any] = {}
        variables = getproxies_environment()
        # Only TLS keeps a token from the proxy, so plain HTTP never takes one.
        if url.scheme != "https" or "https" not in variables or _is_direct(url, variables.get("no", "")):
            return
        proxy = _checked(variables["https"])
        self.options["proxy"] = proxy.origin()  # Errors quote this, so it holds no password.
        if proxy.user or proxy.password:
            login = base64.b64encode(f"{proxy.user or ''}:{proxy.password or ''}".encode()).decode()
            self.options["proxy_headers"] = {"Proxy-Authorization": f"Basic {login}"}

    def explain(self, error: aiohttp.ClientError) -> str:
        """Word one of `PROXY_ERRORS`."""
        what = f"replied {error.status}" if isinstance(error, aiohttp.ClientHttpProxyError) else "is away"
        return f"the proxy {self.options['proxy']} {what}; check HTTPS_PROXY and NO_PROXY"


def is_refusal(error: aiohttp.ClientError) -> bool:
    """Whether the proxy would say the same again."""
    return isinstance(error, aiohttp.ClientHttpProxyError) and error.status < 500 and error.status != 429


def _checked(text: str) -> URL:
    with suppress(ValueError):
        proxy = URL(text.strip() if "://" in text else f"http://{text.strip()}")
        if proxy.scheme in ("http", "https") and proxy.host:
            return proxy
    raise InputError("must be an address such as http://proxy:3128; SOCKS is not supported", "HTTPS_PROXY")


def _is_direct(url: URL, exceptions: str) -> bool:
    host = (url.host or "").rstrip(".")
    entries = ["localhost", "127.0.0.0/8", "::1", "::ffff:127.0.0.0/104", "0.0.0.0", "::"]
    entries += exceptions.lower().replace(",", " ").split()
    return any(_covers(entry.removesuffix(f":{url.port}"), host) for entry in entries)


def _covers(entry: str, host: str) -> bool:
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return entry == "*" or f".{host}".endswith("." + entry.lstrip("*").strip("."))
    try:
        return address in ipaddress.ip_network(entry.strip("[]"), strict=False)
    except ValueError:
        return entry == "*"
