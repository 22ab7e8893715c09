import pytest
from click.testing import CliRunner

from oracle_adapters import HttpTransport, RedisTransport
from service.cli import main


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    """A runner saves undelivered answers in the current folder."""
    monkeypatch.chdir(tmp_path)


@pytest.fixture(params=["http", "redis"])
def connect(request, server):
    """Makes a transport of each kind to a project on the shared server."""
    if request.param == "http":
        return lambda project: HttpTransport(project, server.url, server.token)
    return lambda project: RedisTransport(project, server.redis_url)


@pytest.fixture
async def transport(connect, project_id):
    async with connect(project_id) as opened:
        yield opened


@pytest.fixture
async def over_http(server, project_id):
    async with HttpTransport(project_id, server.url, server.token) as opened:
        yield opened


@pytest.fixture
def samewise(server):
    """Runs a command in this process, which is far quicker than a process of its own."""
    return lambda *args: CliRunner().invoke(main, args, env=server.env, catch_exceptions=False)
