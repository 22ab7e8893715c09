import pytest

from samewise.client import SyncClient
from service.hosting.data_folder import TOKEN_FILE, URL_FILE
from tests.manual.reader import samewise


@pytest.fixture
def shell(server, tmp_path, monkeypatch):
    """A folder with the examples, and a service that the commands find. New projects are deleted after."""
    (data := tmp_path / "data").mkdir()
    (data / URL_FILE).write_text(server.url)
    (data / TOKEN_FILE).write_text(server.token)
    monkeypatch.chdir(tmp_path)
    variables = {"URL": server.url, "TOKEN": server.token, "DATA_DIR": str(data), "NO_BROWSER": "1"}
    for name, value in variables.items():
        monkeypatch.setenv(f"SAMEWISE_{name}", value)
    samewise("examples")
    with SyncClient(server.url, server.token) as client:
        earlier = {status["id"] for status in client.projects()}
        yield client
        for project in {status["id"] for status in client.projects()} - earlier:
            client.delete(project)
