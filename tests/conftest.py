import os
import secrets

import pytest

from samewise.store import Store
from tests.redis_server import RedisServer

pytest_plugins = ["tests.stack"]
# Where the extra `embed` is installed, only the tests that ask for it download a model.
os.environ["SAMEWISE_EMBED"] = "0"


@pytest.fixture(scope="session")
def redis_url(tmp_path_factory):
    """A server that no worker serves."""
    with RedisServer(tmp_path_factory.mktemp("redis")) as server:
        yield server.url


@pytest.fixture
async def store(redis_url):
    async with Store.connect(redis_url) as store:
        yield store


@pytest.fixture
def project():
    return f"test-{secrets.token_hex(4)}"
