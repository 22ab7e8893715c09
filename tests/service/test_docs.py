"""The manual's commands run, and its tables name what exists."""

import csv
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest
from click.testing import CliRunner

from samewise.client import Client
from service.api.routes import ROUTES
from service.api.routing import PROJECT
from service.cli import COMMANDS, main


def page(name):
    return (Path(__file__).parents[2] / "docs" / name).read_text()


def code(name, language):
    return "\n".join(re.findall(rf"```{language}\n(.*?)```", page(name), re.DOTALL))


@pytest.fixture
def shell(server, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SAMEWISE_URL", server.url)
    monkeypatch.setenv("SAMEWISE_TOKEN", server.token)


@pytest.mark.skipif(not shutil.which("curl"), reason="curl is not installed")
def test_the_tutorial_ends_in_the_clusters_that_it_promises(shell):
    command = ["bash", "-e", "-o", "pipefail", "-c", code("tutorial.md", "sh")]
    ran = subprocess.run(command, capture_output=True, text=True)
    assert ran.returncode == 0, ran.stdout + ran.stderr

    clusters = {}
    for row in csv.DictReader(Path("clusters.csv").read_text().splitlines()):
        clusters.setdefault(row["cluster_id"], []).append(row["id"])
    assert sorted(clusters.values()) == [["1", "2", "6"], ["3", "4"], ["5"]]
    assert "/annotate#firms." in ran.stdout


def test_the_clients_example_groups_the_fruit(shell):
    exec(code("api.md", "python"), names := {})
    clusters = names["clusters"]

    assert clusters["apple"] == clusters["Apple"] != clusters["pear"] == clusters["PEAR"]


def test_the_command_lines_examples_run(shell):
    Path("customers.csv").write_text("name,city\nAnn,Oslo\nBob,Rome\n")
    for line in code("cli.md", "sh").splitlines():
        result = CliRunner().invoke(main, shlex.split(line)[1:], catch_exceptions=False)
        assert result.exit_code == 0, result.output

    assert Path("grouped.xlsx").exists()


def test_the_api_page_names_every_route_of_the_api_and_no_other():
    named = re.findall(r"`(GET|POST|PUT|PATCH|DELETE) ([^`?]+)", page("api.md"))
    named = {(method, re.sub("^P", PROJECT, path)) for method, path in named}
    routes = {(route.method, route.path) for route in ROUTES}

    assert {(method, path) for method, path in routes if path.startswith("/v1")} <= named <= routes


def test_every_command_and_client_method_is_listed():
    methods = {name for name in dir(Client) if name[0] != "_"} - {"close"}

    assert set(COMMANDS) <= set(re.findall(r"`(\w+)", page("cli.md")))
    assert methods <= set(re.findall(r"`(\w+)", page("api.md")))
