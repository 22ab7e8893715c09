"""These tests download real models, so only `make test-embed` runs them."""

import os

import pytest

collect_ignore_glob = [] if os.environ.get("SAMEWISE_TEST_MODELS") else ["test_*.py"]


@pytest.fixture(autouse=True)
def own_cache(monkeypatch, tmp_path):
    monkeypatch.setenv("SAMEWISE_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setenv("SAMEWISE_EMBED", "1")
    monkeypatch.chdir(tmp_path)
