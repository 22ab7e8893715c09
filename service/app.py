"""The aiohttp application."""

import time

from aiohttp import web
from aiohttp.typedefs import Handler

from samewise.store import Store
from service.auth import ADMIN_TOKEN
from service.dispatch import handler_for
from service.metrics import METRICS, Metrics
from service.problems import as_problem
from service.routes import ROUTES


def make_app(store: Store, admin_token: str) -> web.Application:
    async def end_long_polls(_app: web.Application) -> None:
        store.end_long_polls()

    app = web.Application(middlewares=[_reply_and_count])
    app[ADMIN_TOKEN] = admin_token.encode()
    app[METRICS] = Metrics()
    for route in ROUTES:
        app.router.add_route(route.method, route.path, handler_for(route, store))
    app.on_shutdown.append(end_long_polls)
    return app


@web.middleware
async def _reply_and_count(request: web.Request, handler: Handler) -> web.StreamResponse:
    started = time.perf_counter()
    try:
        response = await handler(request)
    except Exception as error:
        response = as_problem(error, request).response()
    # Labels come from the route table, never from the request: a caller cannot multiply the series.
    route = request.match_info.route
    pattern = route.resource.canonical if route.resource else "unmatched"
    request.app[METRICS].count_request(route.method, pattern, response.status, time.perf_counter() - started)
    return response
