import pytest

from tests.redis_server import RedisServer
from tests.worker.helpers import running_worker


@pytest.fixture
def redis_server(tmp_path):
    with RedisServer(tmp_path) as server:
        yield server


@pytest.fixture
def redis_url(redis_server):
    """A server for each test, as a worker would serve what earlier tests left behind."""
    return redis_server.url


@pytest.fixture
async def worker(redis_url):
    async with running_worker(redis_url):
        yield
