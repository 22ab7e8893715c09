"""What an operator's tools call. None of it needs a token."""

from typing import Literal

from aiohttp import web
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4

from service.api.metrics import METRICS
from service.api.routing import Access, Call, Model, Routes

routes = Routes()


class Health(Model):
    status: Literal["ok"] = "ok"


class Readiness(Health):
    workers: int
    """Selector workers that are alive. Without one, answers are stored but no new query appears."""
    full: bool
    """Whether Redis's memory is full. Queries that are out can be answered, but no more are handed out."""


@routes.get("/healthz", Access.PUBLIC)
async def check_health(call: Call) -> Health:
    """Check that this process is alive."""
    return Health()


@routes.get("/readyz", Access.PUBLIC)
async def check_readiness(call: Call) -> Readiness:
    """Check that this process can store an answer now; a 503 says why not."""
    health = await call.store.check()
    return Readiness(workers=await call.store.workers_alive(), full=health.full)


@routes.get("/metrics", Access.PUBLIC, produces=("text/plain",))
async def get_metrics(call: Call) -> web.Response:
    """Read the metrics in Prometheus's text format."""
    text = await call.request.app[METRICS].scrape(call.store)
    return web.Response(body=text, headers={"Content-Type": CONTENT_TYPE_PLAIN_0_0_4})
