import pytest
from click.testing import CliRunner

from service.cli import main


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs a command in an empty folder, after writing `files` there as NAME.csv."""
    monkeypatch.chdir(tmp_path)

    def invoke(*args, env=None, **files):
        for name, text in files.items():
            (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
        return CliRunner().invoke(main, args, env=env, catch_exceptions=False)

    return invoke
