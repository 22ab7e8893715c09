from pathlib import Path

import click

from samewise.formats import ReadOptions, read_items
from service.cli.common import Connection, connection_options
from service.cli.file_options import FILE, reader_options
from service.cli.vector_options import VectorSource, vector_options
from service.numbering import numbered_after


@click.command()
@click.argument("project")
@click.argument("file", type=FILE)
@vector_options
@reader_options("items")
@connection_options
def command(
    project: str, file: Path, vector_source: VectorSource, reading: ReadOptions, connection: Connection
) -> None:
    """Add the items in FILE to PROJECT. Earlier answers keep counting."""
    found, vectors = vector_source.load(read_items(file, reading))
    with connection.sync_client() as client:
        items = numbered_after(found, client.status(project)["items"])
        status = client.add_items(project, items, vectors)
    click.echo(f"Added {len(items):,} items; {project} now has {status['items']:,}.")
