import asyncio
from contextlib import asynccontextmanager, suppress

from oracle_adapters import Query


def planted(items, clusters):
    return {f"item-{number}": number % clusters for number in range(items)}


def groups(labels):
    return {frozenset(item for item in labels if labels[item] == label) for label in labels.values()}


async def found_groups(client, project):
    return groups({row["id"]: row["cluster"] for row in (await client.clusters(project))["items"]})


def query(left="a", right="b"):
    as_item = lambda item: item if isinstance(item, dict) else {"id": item}  # noqa: E731
    return Query("query", as_item(left), as_item(right), "ann")


def pair_of(query):
    return frozenset((query.left["id"], query.right["id"]))


async def take(transport, annotator="ann", count=1):
    """Lease at least one query, however long the worker takes."""
    while not (leases := (await transport.lease(annotator, count=count, wait=5, oracle=None)).leases):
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
