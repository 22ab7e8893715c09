import gc
import os
import secrets

import pytest

from samewise.engine.core.interpreting import compiling
from samewise.store import Store
from service.cli.collector import collector_paused
from tests.redis_server import RedisServer

pytest_plugins = ["tests.order", "tests.stack"]
# Where the extra `embed` is installed, only the tests that ask for it download a model.
os.environ["SAMEWISE_EMBED"] = "0"
# numba's compiler and Hypothesis make objects by the million, and the default would collect after each 700.
gc.set_threshold(50_000)


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    with collector_paused():
        return (yield)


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


@pytest.fixture(scope="session", autouse=True)
def compiled_kernels():
    """Test the compiled code, whatever is in numba's cache."""
    with compiling():
        yield
