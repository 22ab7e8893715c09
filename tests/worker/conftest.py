import asyncio
from contextlib import asynccontextmanager

import pytest

from tests.redis_server import RedisServer
from worker.process import serve


@pytest.fixture
def redis_server(tmp_path):
    with RedisServer(tmp_path) as server:
        yield server


@pytest.fixture
def redis_url(redis_server):
    """A server for each test, as a worker would serve what earlier tests left behind."""
    return redis_server.url


@pytest.fixture
def working(redis_url):
    """Run a worker in this process, within `async with working():`."""

    @asynccontextmanager
    async def run():
        serving = asyncio.create_task(serve(redis_url))
        try:
            yield
        finally:
            serving.cancel()
            await asyncio.wait([serving])
            assert serving.cancelled()

    return run


@pytest.fixture
async def worker(working):
    async with working():
        yield
