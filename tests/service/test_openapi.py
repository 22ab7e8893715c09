"""The OpenAPI document is true of the running service."""

import os
import re

import hypothesis
import pytest
import schemathesis
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from samewise.client import SyncClient
from service.api.routes import ROUTES
from tests.stack import serving

CHECKS = [not_a_server_error, status_code_conformance, content_type_conformance, response_schema_conformance]
MODES = list(schemathesis.GenerationMode)
PROJECT = "fuzzed"
EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", 12))


@pytest.fixture(scope="module")
def fuzzed(tmp_path_factory):
    """A server with no worker, so that random settings cost nothing, and its schema."""
    with serving(tmp_path_factory.mktemp("fuzzed") / "data", "--workers", 0) as server:
        yield server, schemathesis.openapi.from_url(f"{server.url}/openapi.json")


@pytest.mark.parametrize("route", ROUTES, ids=lambda route: route.handler.__name__)
def test_generated_requests_get_no_5xx_and_no_reply_outside_the_spec(fuzzed, route):
    server, schema = fuzzed
    operation = schema.find_operation_by_id(route.handler.__name__)
    with SyncClient(server.url, server.token) as admin:
        if PROJECT not in [status["id"] for status in admin.projects()]:
            admin.create(PROJECT, ["0", "1", "a"])

    @hypothesis.settings(
        max_examples=EXAMPLES if route.body or route.query else EXAMPLES // 6,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    @hypothesis.given(hypothesis.strategies.one_of([operation.as_strategy(mode) for mode in MODES]))
    def conforms(case):
        if "project" in (case.path_parameters or {}):
            case.path_parameters["project"] = PROJECT
        if isinstance(case.body, dict) and type(case.body.get("wait")) in (int, float):
            case.body["wait"] = min(case.body["wait"], 0.01)
        case.call_and_validate(headers={"Authorization": f"Bearer {server.token}"}, checks=CHECKS)

    conforms()


def test_the_document_is_valid_openapi_and_describes_the_settings(fuzzed):
    _, schema = fuzzed
    schema.validate()

    assert "budget" in schema.raw_schema["components"]["schemas"]["SettingValues-Input"]["properties"]


async def test_the_reference_page_lists_every_route_and_fetches_nothing(http):
    page = await (await http.get("/docs")).text()
    anchors = set(re.findall(r' id="(.*?)"', page))

    assert {route.handler.__name__ for route in ROUTES} <= anchors
    assert set(re.findall(r'href="#(.*?)"', page)) <= anchors
    assert not re.search(r"<script|<link|src=", page)
