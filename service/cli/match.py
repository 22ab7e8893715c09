import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

from samewise.formats import Cell, ReadOptions
from samewise.formats.table import distinct_names
from service.cli.common import Connection, connection_options
from service.cli.file_options import FILE, Output, load_items, reader_options, writer_options

RECORDS_A_REQUEST = 1000
BYTES_A_REQUEST = 4 * 2**20


@click.command()
@click.argument("project")
@click.argument("file", type=FILE)
@click.option("--limit", type=click.IntRange(1, 100), default=3, show_default=True, help="Clusters a row.")
@writer_options
@reader_options("items")
@connection_options
def command(
    project: str, file: Path, limit: int, output: Output, reading: ReadOptions, connection: Connection
) -> None:
    """Write the rows of FILE with the clusters of PROJECT that each may belong to. Nothing is stored.

    The likeliest is in cluster_id and probability, the next in cluster_id_2 and probability_2.
    """
    found = load_items(file, reading)
    with connection.sync_client() as client:
        matches = [each for part in _parts(found.items) for each in client.match(project, part, limit)]
    endings = ["", *(f"_{place}" for place in range(2, limit + 1))]
    added = [name + ending for ending in endings for name in ("cluster_id", "probability")]
    columns = distinct_names(added + found.table.columns)[len(added) :] + added
    rows = ([*row, *_cells(each, limit)] for row, each in zip(found.table.rows, matches, strict=True))
    output.write(columns, rows)


def _parts(records: list[dict[str, Any]]) -> Iterator[list[dict[str, Any]]]:
    """Stay within the service's limits on one request."""
    part: list[dict[str, Any]] = []
    size = 0
    for record in records:
        part.append(record)
        size += len(json.dumps(record))
        if len(part) == RECORDS_A_REQUEST or size > BYTES_A_REQUEST:
            yield part
            part, size = [], 0
    yield part


def _cells(matches: list[dict[str, Any]], limit: int) -> list[Cell]:
    cells = [cell for match in matches for cell in (int(match["cluster"]), round(match["probability"], 4))]
    return cells + [None] * (2 * limit - len(cells))
