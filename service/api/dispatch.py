"""From a request to its handler and back: check access, validate, serialise."""

from typing import Any

from aiohttp import web
from aiohttp.typedefs import Handler
from pydantic import BaseModel, ValidationError

from samewise.store import Store
from samewise.store.links import Link
from service.api import limits
from service.api.auth import Gate
from service.api.bodies import read_body
from service.api.problems import invalid
from service.api.routing import Call, Route


def handler_for(route: Route, store: Store, gate: Gate) -> Handler:
    async def handle(request: web.Request) -> web.StreamResponse:
        caller = await gate.admit(request, route.access)
        link, token = (caller, None) if isinstance(caller, Link) else (None, caller)
        arguments = await _arguments(route, request, limits.LINK_BODY_BYTES if link else route.body_limit)
        result = await route.handler(Call(request, store, link, token), **arguments)
        if isinstance(result, BaseModel):
            body = result.__pydantic_serializer__.to_json(result)
            return web.Response(status=route.status, body=body, content_type="application/json")
        return web.Response(status=204) if result is None else result

    return handle


async def _arguments(route: Route, request: web.Request, body_limit: int) -> dict[str, Any]:
    arguments = {}
    try:
        if route.query:
            arguments["query"] = route.query.model_validate(dict(request.query), strict=False)
        if route.body:
            # The content type is not checked: curl's -d sends another, and only a token opens a route.
            content = await read_body(request, body_limit)
            arguments["body"] = route.body.model_validate_json(content.removeprefix(b"\xef\xbb\xbf") or b"{}")
    except ValidationError as error:
        raise invalid(error) from None
    return arguments
