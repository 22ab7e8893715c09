"""The client and the judge behind a proxy on loopback, which alone knows the made-up hosts."""

import asyncio
import base64
import os
import shutil
import ssl
import subprocess
from contextlib import asynccontextmanager, suppress

import pytest
from yarl import URL

from oracle_adapters import HttpJudge, OracleError, OracleUnavailable
from samewise import InputError
from samewise.client import ApiError, Client
from samewise.net.proxy import Route
from tests.adapters.helpers import Peer, cli, found_groups
from tests.adapters.test_judge import KEY, PAIR, completion

LOGIN = "ann:pass%40word"


@pytest.fixture(autouse=True)
def _no_outside_proxy(monkeypatch):
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)


@asynccontextmanager
async def proxy(hosts=None, tls=None, status=407):
    """Yields its address and the requests that it saw. It also plays the TLS front of `hosts`."""
    seen = []

    async def pipe(reader, writer):
        with suppress(OSError):
            while chunk := await reader.read(2**16):
                writer.write(chunk)
        writer.close()

    async def serve(reader, writer):
        seen.append(head := (await reader.readuntil(b"\r\n\r\n")).decode())
        if not (port := (hosts or {}).get(head.split()[1])):
            writer.write(f"HTTP/1.1 {status} No\r\nContent-Length: 0\r\n\r\n".encode())
            writer.close()
            return
        far_reader, far_writer = await asyncio.open_connection("127.0.0.1", port)
        writer.write(b"HTTP/1.1 200 OK\r\n\r\n")
        await writer.start_tls(tls)
        await asyncio.gather(pipe(reader, far_writer), pipe(far_reader, writer))

    async with await asyncio.start_server(serve, "127.0.0.1", 0) as listener:
        yield f"http://{LOGIN}@127.0.0.1:{listener.sockets[0].getsockname()[1]}", seen


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl")
async def test_a_project_runs_through_a_proxy_that_sees_no_secret(server, client, project_id, tmp_path):
    certificate, key = tmp_path / "certificate.pem", tmp_path / "key.pem"
    request = ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=test"]
    request += ["-addext", "subjectAltName=DNS:service.invalid,DNS:model.invalid"]
    request += ["-keyout", key, "-out", certificate]
    await asyncio.to_thread(subprocess.run, request, check=True, capture_output=True)
    tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    tls.load_cert_chain(certificate, key)
    await client.create(project_id, ["a", "b"], {"strategy": "uniform", "tau": 1})

    async with Peer(completion("yes")) as peer:
        hosts = {"service.invalid:443": URL(server.url).port, "model.invalid:443": URL(peer.url).port}
        async with proxy(hosts, tls) as (address, seen):
            flags = ["--url", "https://service.invalid", "--endpoint", "https://model.invalid/v1"]
            flags += ["--model", "m", "--no-images", "--image-tokens", "85"]
            variables = {"HTTPS_PROXY": address, "SSL_CERT_FILE": str(certificate), "SAMEWISE_JUDGE_KEY": KEY}
            result = await cli(server, "oracle", "judge", project_id, *flags, **variables)
    assert result.returncode == 0, result.stderr
    assert await found_groups(client, project_id) == {frozenset("ab")}
    assert {tuple(head.split()[:2]) for head in seen} == {("CONNECT", host) for host in hosts}
    assert all(f"Basic {base64.b64encode(b'ann:pass@word').decode()}" in head for head in seen)
    assert not any(secret in head for head in seen for secret in (KEY, server.token))
    headers = peer.requests[0][0].headers
    assert (headers["Authorization"], headers.get("Proxy-Authorization")) == (f"Bearer {KEY}", None)


@pytest.mark.parametrize(
    ("status", "kind", "api_status"), [(407, OracleError, 407), (503, OracleUnavailable, 0)]
)
async def test_a_proxy_that_refuses_is_named_without_its_password(monkeypatch, status, kind, api_status):
    async with proxy(status=status) as (address, seen):
        monkeypatch.setenv("HTTPS_PROXY", address)
        words = rf"the proxy http://127\.0\.0\.1:\d+ replied {status}"
        async with HttpJudge("https://model.invalid", key=KEY, key_header="api-key") as judge:
            with pytest.raises(kind, match=words):
                await judge.answer(PAIR)
        async with Client("https://service.invalid", KEY, patience=0) as client:
            with pytest.raises(ApiError, match=words) as caught:
                await client.projects()
    assert caught.value.status == api_status
    assert "word" not in str(caught.value.__cause__)
    assert [KEY in head for head in seen] == [False, False]


@pytest.mark.parametrize(
    ("url", "exceptions", "proxied"),
    [
        ("https://a.invalid", "", True),
        ("http://a.invalid", "", False),
        ("https://localhost:8642", "", False),
        ("https://127.0.0.2", "", False),
        ("https://[::1]:8642", "", False),
        ("https://localhost.invalid", "", True),
        ("https://a.invalid", "*", False),
        ("https://b.a.invalid", "other, .A.invalid", False),
        ("https://b.a.invalid", "*.a.invalid", False),
        ("https://ba.invalid", "a.invalid", True),
        ("https://a.invalid", "a.invalid:443", False),
        ("https://a.invalid", "a.invalid:8443", True),
        ("https://192.0.2.7", "192.0.2.0/24", False),
        ("https://192.0.2.7", "198.51.100.0/24,a.invalid", True),
    ],
)
def test_which_addresses_take_the_proxy(monkeypatch, url, exceptions, proxied):
    for name, value in {
        "https_proxy": "127.0.0.1:1",
        "HTTP_PROXY": "127.0.0.1:2",
        "NO_PROXY": exceptions,
    }.items():
        monkeypatch.setenv(name, value)
    assert Route(URL(url)).options == ({"proxy": URL("http://127.0.0.1:1")} if proxied else {})


@pytest.mark.parametrize("address", [f"socks5://{LOGIN}@127.0.0.1:1", "http://127.0.0.1:port"])
def test_an_unusable_proxy_is_refused_at_once(monkeypatch, address):
    monkeypatch.setenv("HTTPS_PROXY", address)
    with pytest.raises(InputError, match="HTTPS_PROXY: must be an address"):
        Client("https://service.invalid")
