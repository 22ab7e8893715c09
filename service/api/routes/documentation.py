"""The API's description, for programs and for people."""

from aiohttp import web

from service.api.openapi import document
from service.api.reference import POLICY, reference_page
from service.api.routing import ROUTE_TABLE, Access, Call, Routes

routes = Routes()


@routes.get("/openapi.json", Access.PUBLIC, produces=("application/json",))
async def get_openapi(call: Call) -> web.Response:
    """Read this API's OpenAPI 3.1 document."""
    return web.json_response(document(call.request.app[ROUTE_TABLE]))


@routes.get("/docs", Access.PUBLIC, produces=("text/html",))
async def get_reference(call: Call) -> web.Response:
    """Read this API's reference page."""
    page = reference_page(document(call.request.app[ROUTE_TABLE]))
    return web.Response(text=page, content_type="text/html", headers={"Content-Security-Policy": POLICY})
