"""The results and the answers as files."""

import asyncio
from collections import Counter
from collections.abc import AsyncIterator, Iterable, Sequence
from itertools import islice
from typing import Any, Literal

from aiohttp import web
from pydantic import Field, Json

from samewise import Settings
from samewise.formats import ANSWER_COLUMNS, MEDIA_TYPES, ClusteredRows, representatives, row_writer
from samewise.results.links import links
from samewise.results.merged import merged
from samewise.results.placed import Placed
from samewise.run.money import plain
from samewise.store import LoggedAnswer
from samewise.tables.sources import with_own_id
from service.api.review import browsing
from service.api.routes.names import with_names
from service.api.routing import PROJECT, Access, Call, Model, Routes
from service.api.schemas import moment
from service.api.streaming import send_file

routes = Routes()

Rows = Sequence[Sequence[Any]]
CHUNK_ROWS = 2000
FILES = tuple(media_type.partition(";")[0] for media_type in MEDIA_TYPES.values())
LOGGED_COLUMNS = (*ANSWER_COLUMNS, "cost", "answered_at", "seconds", "answer_id", "query_id")


class Export(Model):
    format: Literal["csv", "jsonl", "xlsx"] = "csv"
    guard_formulas: bool = True
    """In CSV, put `'` before a cell that a spreadsheet would run as a formula."""


class ClustersExport(Export):
    cluster_size: bool = False
    """Add each cluster's size as a last column."""


class MergedExport(Export):
    rules: Json[dict[str, str]] = Field(default_factory=dict)
    """JSON: by field, or `*` for all, `commonest`, `longest`, `all`, `newest:COLUMN` or `source:NAME`."""


class LinksExport(Export):
    unmatched: bool = False
    """Also give the items that have no partner."""


@routes.get(f"{PROJECT}/export/clusters", Access.OWNER, produces=FILES)
async def export_clusters(call: Call, query: ClustersExport) -> web.StreamResponse:
    """Download the items in their order, with `cluster_id` and `confidence` added."""
    return await _send(call, "clusters", query, *await _clustered_rows(call, query.cluster_size))


@routes.get(f"{PROJECT}/export/merged", Access.OWNER, produces=FILES)
async def export_merged(call: Call, query: MergedExport) -> web.StreamResponse:
    """Download one record for each cluster, put together field by field, with the ids that it came from."""
    sheet = await asyncio.to_thread(merged, *await _placed(call), query.rules)
    return await _send(call, "merged", query, sheet.columns, _in_chunks(sheet.rows))


@routes.get(f"{PROJECT}/export/links", Access.OWNER, produces=FILES)
async def export_links(call: Call, query: LinksExport) -> web.StreamResponse:
    """Download a row for each two items of different sources that are in one cluster."""
    sheet = await asyncio.to_thread(links, *await _placed(call), query.unmatched)
    return await _send(call, "links", query, sheet.columns, _in_chunks(sheet.rows))


@routes.get(f"{PROJECT}/export/representatives", Access.OWNER, produces=FILES)
async def export_representatives(call: Call, query: Export) -> web.StreamResponse:
    """Download each cluster's most typical item, with the cluster's size."""
    columns, chunks = await _clustered_rows(call)
    rows = [row async for chunk in chunks for row in chunk]
    columns, chosen = await asyncio.to_thread(representatives, columns, rows)
    return await _send(call, "representatives", query, columns, _in_chunks(chosen))


async def _in_chunks(rows: Iterable[Sequence[Any]]) -> AsyncIterator[Rows]:
    rest = iter(rows)
    while chunk := await asyncio.to_thread(lambda: list(islice(rest, CHUNK_ROWS))):
        yield chunk


async def _placed(call: Call) -> tuple[list[Placed], Settings]:
    clustering = await call.store.clusters.read(call.project_id)
    settings = await call.store.projects.settings(call.project_id)
    chunks = call.store.clusters.stream(call.project_id, clustering)
    placed = [
        Placed(_with_source(each.item, call, settings), each.cluster, each.confidence)
        async for chunk in chunks
        for each in chunk
    ]
    return placed, settings


def _with_source(item: dict[str, Any], call: Call, settings: Settings) -> dict[str, Any]:
    """Items that were there before a second table was added go under the project's name."""
    if settings.same_columns is None or settings.source_field is None:
        return item
    return {"id": None, settings.source_field: call.project_id, **item}


async def _clustered_rows(call: Call, sized: bool = False) -> tuple[list[str], AsyncIterator[Rows]]:
    clustering = await call.store.clusters.read(call.project_id)
    settings = await call.store.projects.settings(call.project_id)
    fields = _with_source({"id": None}, call, settings)
    async for items in call.store.items.stream(call.project_id):
        for item in items:
            fields.update(item)
    layout = ClusteredRows(list(fields), Counter(map(str, clustering.labels.tolist())) if sized else None)
    rows = (
        [
            layout.row(
                with_own_id(_with_source(each.item, call, settings), settings), each.cluster, each.confidence
            )
            for each in chunk
        ]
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
        writer = row_writer(export.format, columns, export.guard_formulas, grouped=what == "clusters")
        async for chunk in rows:
            # A workbook gives nothing until its end, so its errors can still be sent as errors.
            if written := await asyncio.to_thread(writer.write, chunk):
                yield written
        ending = writer.close()
        while (data := await asyncio.to_thread(lambda: next(ending, None))) is not None:
            yield data

    name = f"{call.project_id}-{what}.{export.format}"
    return await send_file(call.request, encoded(), name=name, media_type=MEDIA_TYPES[export.format])
