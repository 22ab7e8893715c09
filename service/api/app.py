"""The aiohttp application."""

import gc
import logging
import time

from aiohttp import web
from aiohttp.typedefs import Handler

from samewise.store import Store
from service.api.auth import Gate
from service.api.dispatch import handler_for
from service.api.metrics import METRICS, Metrics
from service.api.problems import as_problem
from service.api.routes import ROUTES
from service.api.routes.links import HOST, PUBLIC_URL
from service.api.routing import ROUTE_TABLE, Access
from service.api.sign_in import SignIn

log = logging.getLogger(__name__)

# A handler's own value wins.
DEFAULT_HEADERS = (
    ("Cache-Control", "no-store"),
    ("Content-Security-Policy", "default-src 'none'; frame-ancestors 'none'"),
    ("Referrer-Policy", "no-referrer"),
    ("X-Content-Type-Options", "nosniff"),
)


def make_app(
    store: Store,
    admin_token: str,
    public_url: str | None = None,
    *,
    host: str | None = None,
    sign_in: SignIn | None = None,
) -> web.Application:
    """`host` is the address that it listens on."""

    async def end_long_polls(_app: web.Application) -> None:
        store.end_long_polls()

    app = web.Application(middlewares=[_reply_and_record])
    app[METRICS] = Metrics()
    app[PUBLIC_URL] = public_url and public_url.rstrip("/")
    app[HOST] = host
    app[ROUTE_TABLE] = ROUTES
    gate = Gate(store, admin_token, sign_in)
    # aiohttp tries patterns in turn, and nearly all requests are annotators'.
    for route in sorted(ROUTES, key=lambda route: route.access is not Access.QUEUE):
        handler = handler_for(route, store, gate)
        app.router.add_route(route.method, route.path, handler)
        if route.access is Access.PUBLIC and route.method == "GET":  # some health checks send HEAD
            app.router.add_route("HEAD", route.path, handler)
    app.on_response_prepare.append(_add_default_headers)
    app.on_shutdown.append(end_long_polls)
    # What is loaded by now stays. Otherwise the collector walks it again and again during a long reading.
    gc.freeze()
    return app


async def _add_default_headers(_request: web.Request, response: web.StreamResponse) -> None:
    for name, value in DEFAULT_HEADERS:
        response.headers.setdefault(name, value)


@web.middleware
async def _reply_and_record(request: web.Request, handler: Handler) -> web.StreamResponse:
    started = time.perf_counter()
    try:
        response = await handler(request)
    except Exception as error:
        response = as_problem(error, request).response()
    _record(request, response.status, time.perf_counter() - started)
    return response


def _record(request: web.Request, status: int, seconds: float) -> None:
    # Only words from the route table: a caller can neither multiply the series nor put text in the log.
    route = request.match_info.route
    pattern = route.resource.canonical if route.resource else "unmatched"
    request.app[METRICS].count_request(route.method, pattern, status, seconds)
    level = logging.DEBUG if status < 400 else logging.INFO
    if log.isEnabledFor(level):
        facts = {"method": route.method, "route": pattern, "status": status, "seconds": round(seconds, 4)}
        log.log(level, "%s %s: %d", route.method, pattern, status, extra=facts)
