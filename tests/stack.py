"""Real processes for tests: `samewise serve` with its embedded store and worker."""

import asyncio
import os
import re
import socket
import subprocess
import sys
import time
import uuid
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import aiohttp
import psutil
import pytest

from samewise.client import Client

SAMEWISE = [sys.executable, "-P", "-m", "service.cli"]
TOKEN = "admin-token-of-the-tests"
# Long enough for a worker to compile its kernels on a busy machine.
PATIENCE_SECONDS = 240


def clean_env(**extra):
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("SAMEWISE_")}
    return {**inherited, "SAMEWISE_EMBED": "0", **extra}


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def run_cli(*args, env=None, **options):
    command = [*SAMEWISE, *map(str, args)]
    return subprocess.run(
        command, env=env or clean_env(), capture_output=True, text=True, timeout=PATIENCE_SECONDS, **options
    )


@dataclass
class Server:
    process: subprocess.Popen
    url: str
    token: str
    data_dir: Path
    log_file: Path
    sign_in_url: str | None = None

    @property
    def redis_url(self):
        connections = (
            c for p in psutil.Process(self.process.pid).children(True) for c in p.net_connections("unix")
        )
        return "unix://" + next(c.laddr for c in connections if c.laddr.endswith("valkey.sock"))

    @property
    def env(self):
        return clean_env(SAMEWISE_URL=self.url, SAMEWISE_TOKEN=self.token)

    def cli(self, *args, **options):
        return run_cli(*args, env=self.env, **options)

    def client(self, **options):
        return Client(self.url, self.token, **options)


@contextmanager
def serving(data_dir, *flags, env=None, cwd=None):
    """Run `samewise serve` on a free port. What it logs goes to `log_file`, beside the data folder."""
    env = clean_env(**{"SAMEWISE_TOKEN": TOKEN, **(env or {})})
    command = [*SAMEWISE, "serve", "--port", "0", "--data-dir", str(data_dir), *map(str, flags)]
    log_file = data_dir.parent / f"serve-{uuid.uuid4().hex[:8]}.log"
    with (
        log_file.open("w") as log,
        subprocess.Popen(command, env=env, cwd=cwd, stdout=subprocess.PIPE, stderr=log, text=True) as process,
    ):
        try:
            address = re.search(r"http://\S+", process.stdout.readline())
            assert address, log_file.read_text()
            token = env["SAMEWISE_TOKEN"] or (data_dir / "token").read_text().strip()
            sign_in = re.search(r"http\S+", process.stdout.readline())
            yield Server(process, address[0], token, data_dir, log_file, sign_in and sign_in[0])
        finally:
            process.terminate()


async def eventually(check):
    """Poll the async function `check` until it returns something true, and return that."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (result := await check()):
        assert time.monotonic() < deadline, "the condition never came true"
        await asyncio.sleep(0.05)
    return result


async def leased(client, project, annotator="ann", count=1, **options):
    """Wait for the worker to fill the queue, and return up to `count` queries."""

    async def queries():
        return (await client.lease(project, annotator, count=count, wait=5, **options))["queries"]

    return await eventually(queries)


async def settled(client, project, **expected):
    """Wait until the project's status has the expected values, and return it."""

    async def matching():
        status = await client.status(project)
        assert "error" in expected or not status["error"], status["error"]
        return status if expected.items() <= status.items() else None

    return await eventually(matching)


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("serve") / "data") as running:
        yield running


@pytest.fixture
async def client(server):
    async with server.client() as connected:
        yield connected


@pytest.fixture
async def http(server):
    """Plain HTTP as the admin, for tests of the wire format."""
    async with aiohttp.ClientSession(
        server.url, headers={"Authorization": f"Bearer {server.token}"}
    ) as session:
        yield session


@pytest.fixture
def project_id():
    return f"p{uuid.uuid4().hex[:12]}"
