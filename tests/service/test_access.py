"""Walks the route table: every route is as open as it declares, and no more."""

import re
from types import SimpleNamespace

import aiohttp
import pytest

from service.api import sign_in
from service.api.routes import ROUTES
from service.api.routing import ADMITTED, Access

GUARDED = [route for route in ROUTES if route.access in ADMITTED]


def url_of(route, project="any"):
    return re.sub(r"\{.*?\}", "x", route.path.replace("{project}", project))


def test_no_v1_route_is_public():
    assert not [
        route.path for route in ROUTES if route.path.startswith("/v1") and route.access is Access.PUBLIC
    ]


@pytest.mark.parametrize(
    "authorization", ["", "Bearer", "Bearer wrong", "Bearer é", "Basic {token}", "{token}"]
)
async def test_every_guarded_route_refuses_a_missing_or_wrong_token(server, authorization):
    headers = {"Authorization": authorization.format(token=server.token)} if authorization else {}
    async with aiohttp.ClientSession(server.url, headers=headers) as stranger:
        for route in GUARDED:
            reply = await stranger.request(route.method, url_of(route))
            assert (reply.status, reply.headers["WWW-Authenticate"]) == (401, "Bearer"), route.path


def test_the_sign_in_link_lapses_unless_it_is_used_in_time(monkeypatch):
    monkeypatch.setattr(sign_in, "time", clock := SimpleNamespace(monotonic=lambda: 0))
    used, unused = sign_in.SignIn(), sign_in.SignIn()
    assert used.admits(used.token.encode())
    assert not unused.admits(used.token.encode())

    clock.monotonic = lambda: sign_in.UNUSED_SECONDS
    assert [each.admits(each.token.encode()) for each in (used, unused)] == [True, False]


@pytest.mark.parametrize("path", ["/healthz", "/readyz", "/metrics"])
async def test_an_operators_routes_need_no_token(server, path):
    async with aiohttp.ClientSession(server.url) as stranger:
        assert (await stranger.get(path)).status == (await stranger.head(path)).status == 200
