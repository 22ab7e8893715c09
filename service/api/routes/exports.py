"""The clusters and the answers as files."""

import asyncio
from collections.abc import AsyncIterator, Sequence
from typing import Any, Literal

from aiohttp import web

from samewise.formats import ANSWER_COLUMNS, MEDIA_TYPES, ClusteredRows, representatives, row_writer
from samewise.run.money import plain
from samewise.store import LoggedAnswer
from service.api.review import browsing
from service.api.routes.names import with_names
from service.api.routing import PROJECT, Access, Call, Model, Routes
from service.api.schemas import moment
from service.api.streaming import send_file

routes = Routes()

Rows = list[list[Any]]
FILES = tuple(media_type.partition(";")[0] for media_type in MEDIA_TYPES.values())
LOGGED_COLUMNS = (*ANSWER_COLUMNS, "cost", "answered_at", "seconds", "answer_id", "query_id")


class Export(Model):
    format: Literal["csv", "jsonl", "xlsx"] = "csv"
    guard_formulas: bool = True
    """In CSV, put `'` before a cell that a spreadsheet would run as a formula."""


@routes.get(f"{PROJECT}/export/clusters", Access.OWNER, produces=FILES)
async def export_clusters(call: Call, query: Export) -> web.StreamResponse:
    """Download the items in their order, with `cluster_id` and `confidence` added."""
    return await _send(call, "clusters", query, *await _clustered_rows(call))


@routes.get(f"{PROJECT}/export/representatives", Access.OWNER, produces=FILES)
async def export_representatives(call: Call, query: Export) -> web.StreamResponse:
    """Download each cluster's most typical item, with the cluster's size."""
    columns, chunks = await _clustered_rows(call)
    rows = [row async for chunk in chunks for row in chunk]
    columns, chosen = await asyncio.to_thread(representatives, columns, rows)

    async def whole() -> AsyncIterator[Rows]:
        yield chosen

    return await _send(call, "representatives", query, columns, whole())


async def _clustered_rows(call: Call) -> tuple[list[str], AsyncIterator[Rows]]:
    clustering = await call.store.clusters.read(call.project_id)
    fields: dict[str, Any] = {"id": None}
    async for items in call.store.items.stream(call.project_id):
        for item in items:
            fields.update(item)
    layout = ClusteredRows(list(fields))
    rows = (
        [layout.row(placed.item, placed.cluster, placed.confidence) for placed in chunk]
        async for chunk in call.store.clusters.stream(call.project_id, clustering)
    )
    return layout.columns, rows


@routes.get(f"{PROJECT}/export/answers", Access.OWNER, produces=FILES)
async def export_answers(call: Call, query: Export) -> web.StreamResponse:
    """Download the answers in force, oldest first."""
    rows = (list(map(_answer_row, chunk)) async for chunk in call.store.answers.stream(call.project_id))
    return await _send(call, "answers", query, LOGGED_COLUMNS, rows)


@routes.get(f"{PROJECT}/export/overruled", Access.OWNER, produces=FILES)
async def export_overruled(call: Call, query: Export) -> web.StreamResponse:
    """Download the answers that the clustering goes against, oldest first."""
    store, project = call.store, call.project_id
    clustering = await store.clusters.read(project)
    found = browsing.weighed_and_overruled(await store.answer_index.rows(project), clustering)
    ids = set(found["id"].tolist())
    rows = (
        [_answer_row(answer) for answer in chunk if answer.id in ids]
        async for chunk in store.answers.stream(project)
    )
    return await _send(call, "overruled", query, LOGGED_COLUMNS, rows)


def _answer_row(answer: LoggedAnswer) -> list[Any]:
    return [
        *(getattr(answer, column) for column in ANSWER_COLUMNS),
        plain(answer.cost),
        moment(answer.at).isoformat(timespec="milliseconds"),
        answer.seconds,
        str(answer.id),
        answer.query_id,
    ]


async def _send(
    call: Call, what: str, export: Export, columns: Sequence[str], rows: AsyncIterator[Rows]
) -> web.StreamResponse:
    return await send_rows(call, what, export, *await with_names(call, columns, rows))


async def send_rows(
    call: Call, what: str, export: Export, columns: Sequence[str], rows: AsyncIterator[Rows]
) -> web.StreamResponse:
    async def encoded() -> AsyncIterator[bytes]:
        writer = row_writer(export.format, columns, guard_formulas=export.guard_formulas)
        async for chunk in rows:
            # A workbook gives nothing until its end, so its errors can still be sent as errors.
            if written := await asyncio.to_thread(writer.write, chunk):
                yield written
        ending = writer.close()
        while (data := await asyncio.to_thread(lambda: next(ending, None))) is not None:
            yield data

    name = f"{call.project_id}-{what}.{export.format}"
    return await send_file(call.request, encoded(), name=name, media_type=MEDIA_TYPES[export.format])
