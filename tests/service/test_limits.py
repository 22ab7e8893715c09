"""A request over a limit is refused at once, with the limit named."""

import asyncio
import gzip
import re
from pathlib import Path

import pytest
from yarl import URL

from service.api import limits


async def raw_reply(server, head):
    url = URL(server.url)
    reader, writer = await asyncio.open_connection(url.host, url.port)
    writer.write(f"{head}\r\nHost: x\r\nAuthorization: Bearer {server.token}\r\n\r\n".encode())
    reply = await reader.readuntil(b"}")
    writer.close()
    return reply.decode()


@pytest.mark.parametrize(
    ("path", "limit"), [("/v1/projects", limits.UPLOAD_BYTES), ("/v1/projects/p/answers", limits.BODY_BYTES)]
)
async def test_a_body_that_announces_too_much_is_refused_before_it_is_sent(server, path, limit):
    reply = await raw_reply(server, f"POST {path} HTTP/1.1\r\nContent-Length: {limit + 1}")

    assert reply.startswith("HTTP/1.1 413")
    assert f"{limit:,} bytes" in reply


async def test_a_compressed_body_is_judged_by_its_unpacked_size(http):
    packed = gzip.compress(b" " * (limits.BODY_BYTES + 1), 1)
    reply = await http.post("/v1/projects/p/answers", data=packed, headers={"Content-Encoding": "gzip"})

    assert reply.status == 413


async def test_a_batch_of_too_many_answers_names_the_limit(http):
    answers = [{"query_id": "q", "value": 1}] * (limits.ANSWERS + 1)
    reply = await http.post("/v1/projects/p/answers", json={"answers": answers})

    assert reply.status == 422
    assert f"at most {limits.ANSWERS}" in (await reply.json())["detail"]


async def test_a_request_that_is_not_http_is_neither_quoted_nor_logged(server):
    reply = await raw_reply(server, "GET /healthz HTTP/1.1\r\nnot a header, but a secret")

    assert " 400 " in reply
    assert "application/problem+json" in reply
    assert "secret" not in reply + server.log_file.read_text()


def test_the_docs_state_every_limit():
    page = (Path(__file__).parents[2] / "docs" / "reference" / "limits.md").read_text()
    units = {"KiB": 2**10, "MiB": 2**20, "GiB": 2**30, "": 1}
    stated = {
        int(n.replace(",", "")) * units[unit] for n, unit in re.findall(r"(\d[\d,]*) ?([KMG]iB)?", page)
    }

    assert {value for name, value in vars(limits).items() if name.isupper()} <= stated
