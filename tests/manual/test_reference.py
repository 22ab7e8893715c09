"""The reference's examples run, its tables name what exists, and its generated pages are current."""

import re
import runpy
from pathlib import Path

from samewise.client import Client
from service.api.routes import ROUTES
from service.api.routing import PROJECT
from service.cli import COMMANDS
from tests.manual.reader import DOCS, blocks, follow


def page(name):
    return (DOCS / "reference" / name).read_text("utf-8")


def test_the_generated_pages_are_current():
    pages = runpy.run_path(str(DOCS / "tools" / "reference.py"))["pages"]()

    assert len(pages) == 2
    for path, text in pages.items():
        assert path.read_text("utf-8").splitlines() == text.splitlines(), "Run `make reference`."


def test_the_clients_example_groups_the_fruit(shell):
    exec(*blocks("reference/api.md", "python"), names := {})
    clusters = names["clusters"]

    assert clusters["apple"] == clusters["Apple"] != clusters["pear"] == clusters["PEAR"]


def test_the_command_lines_examples_run(shell):
    follow("reference/cli.md")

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
