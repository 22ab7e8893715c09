import pytest

from tests.redis_cluster.nodes import Cluster
from tests.redis_server import SYSTEM_REDIS


@pytest.fixture(scope="session")
def shared_cluster(tmp_path_factory):
    if not SYSTEM_REDIS:
        pytest.skip("needs redis-server")
    with Cluster.start(tmp_path_factory.mktemp("cluster")) as cluster:
        yield cluster


@pytest.fixture
def cluster(shared_cluster):
    """Three empty primaries."""
    shared_cluster.wait_until_ready()
    for node in shared_cluster.nodes:
        node.call("FLUSHALL")
    return shared_cluster


@pytest.fixture
def redis_url(cluster):
    return cluster.url
