from pathlib import Path

import click

from samewise.formats import ReadOptions
from service.api.numbering import numbered_after
from service.cli.common import SHELL_PATIENCE_SECONDS, Connection, connection_options, run
from service.cli.embedding.projects import fit_to_add
from service.cli.file_options import FILE, load_items, reader_options
from service.cli.sending_images import upload_images
from service.cli.vector_options import VectorSource, vector_options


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
    found, given = vector_source.load(load_items(file, reading))

    async def add() -> int:
        async with connection.client(SHELL_PATIENCE_SECONDS) as client:
            fitted, vectors, _ = await fit_to_add(client, project, found, given)
            # Images first: no query lacks one, and a run that was cut short can be repeated.
            await upload_images(client, project, fitted.images)
            items = numbered_after(found, (await client.status(project))["items"])
            return int((await client.add_items(project, items, vectors))["items"])

    total = run(add())
    click.echo(f"Added {len(found.items):,} items; {project} now has {total:,}.")
