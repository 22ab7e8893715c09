import asyncio
import json
from contextlib import asynccontextmanager, suppress

from aiohttp import web
from aiohttp.test_utils import TestServer

from oracle_adapters import Query
from oracle_adapters.transport import Request
from tests.stack import run_cli


def planted(items, clusters):
    return {f"item-{number}": number % clusters for number in range(items)}


def groups(labels):
    return {frozenset(item for item in labels if labels[item] == label) for label in labels.values()}


async def found_groups(client, project):
    return groups({row["id"]: row["cluster"] for row in (await client.clusters(project))["items"]})


def query(left="a", right="b", **terms):
    as_item = lambda item: item if isinstance(item, dict) else {"id": item}  # noqa: E731
    return Query("query", as_item(left), as_item(right), "ann", **terms)


def pair_of(query):
    return frozenset((query.left["id"], query.right["id"]))


async def take(transport, annotator="ann", count=1):
    """Lease at least one query, however long the worker takes."""
    while not (leases := (await transport.lease(Request(annotator, count=count, wait=5))).leases):
        pass
    return leases


@asynccontextmanager
async def running(coroutine):
    """Run in the background, and stop as Ctrl-C would."""
    task = asyncio.create_task(coroutine)
    try:
        yield task
    finally:
        task.cancel()
        with suppress(asyncio.CancelledError):
            await task


class Scripted:
    """An oracle whose n-th reply is `replies[n]` (raised, if an exception), and the last one ever after."""

    def __init__(self, *replies):
        self.replies = replies
        self.asked = []

    async def answer(self, query):
        reply = self.replies[min(len(self.asked), len(self.replies) - 1)]
        self.asked.append(query)
        if isinstance(reply, Exception):
            raise reply
        return await reply() if callable(reply) else reply


class Peer:
    """A local HTTP server that plays a model or a platform. Its n-th reply is `replies[n]`, then the last.

    A reply is JSON, a `(status, body, headers)` tuple, or an async function that returns one of those.
    """

    def __init__(self, *replies):
        self.replies = replies
        self.requests = []

    async def __aenter__(self):
        app = web.Application()
        app.router.add_post("/{path:.*}", self._handle)
        self._server = TestServer(app)
        await self._server.start_server()
        self.url = str(self._server.make_url("/v1"))
        return self

    async def __aexit__(self, *exception):
        await self._server.close()

    @property
    def bodies(self):
        return [json.loads(content) for _, content in self.requests]

    async def _handle(self, request):
        content = await request.read()
        reply = self.replies[min(len(self.requests), len(self.replies) - 1)]
        self.requests.append((request, content))
        if callable(reply):
            reply = await reply(request, content)
        status, body, headers = reply if isinstance(reply, tuple) else (200, reply, {})
        return web.Response(
            status=status, body=body if isinstance(body, bytes) else json.dumps(body), headers=headers
        )


async def cli(server, *args, **environment):
    """Run a command without blocking the loop, on which a `Peer` may be serving."""
    return await asyncio.to_thread(run_cli, *args, env=server.env | environment)
