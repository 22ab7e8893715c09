from pathlib import Path
from typing import Any

import click

from samewise.formats import ReadOptions, read_items
from service.cli.common import Connection, connection_options
from service.cli.file_options import FILE, reader_options
from service.cli.setting_options import setting_options
from service.cli.vector_options import VectorSource, vector_options


@click.command()
@click.argument("project")
@click.argument("file", type=FILE)
@vector_options
@reader_options("items")
@setting_options
@connection_options
def command(
    project: str,
    file: Path,
    vector_source: VectorSource,
    reading: ReadOptions,
    settings: dict[str, Any],
    connection: Connection,
) -> None:
    """Create PROJECT from the items in FILE."""
    found, vectors = vector_source.load(read_items(file, reading))
    with connection.sync_client() as client:
        status = client.create(project, found.items, settings, vectors)
    click.echo(f"Created {project} with {status['items']:,} items.")
