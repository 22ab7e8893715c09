from pathlib import Path
from typing import Any

import click

from samewise.client import ApiError
from samewise.formats import ReadOptions
from service.cli.common import SHELL_PATIENCE_SECONDS, Connection, connection_options, run
from service.cli.embedding.options import Embedding, embedding_options
from service.cli.embedding.projects import record, resume
from service.cli.file_options import FILE, load_items, reader_options
from service.cli.sending_images import upload_images
from service.cli.setting_options import setting_options
from service.cli.vector_options import VectorSource, vector_options


@click.command()
@click.argument("project")
@click.argument("file", type=FILE)
@vector_options
@embedding_options
@reader_options("items")
@setting_options
@connection_options
def command(
    project: str,
    file: Path,
    vector_source: VectorSource,
    embedding: Embedding,
    reading: ReadOptions,
    settings: dict[str, Any],
    connection: Connection,
) -> None:
    """Create PROJECT from the items in FILE, or from a folder of images."""
    found, vectors = vector_source.load(load_items(file, reading))
    found, vectors, recipe = prepared = embedding.for_upload(found, vectors, settings)
    if found.images:
        settings.setdefault("image_field", "image")

    async def create() -> str:
        async with connection.client(SHELL_PATIENCE_SECONDS) as client:
            try:
                await client.create(project, found.items, settings, vectors)
            except ApiError as error:
                # Run again on the same folder, it finishes an upload that was cut short.
                if not (error.status == 409 and found.images and await client.items(project) == found.items):
                    raise
                await resume(client, project, prepared, [str(item["id"]) for item in found.items])
                outcome = f"{project} was already there, and keeps its settings; it now has all its images."
            else:
                await record(client, project, recipe)
                outcome = f"Created {project} with {len(found.items):,} items."
            await upload_images(client, project, found.images)
            return outcome

    click.echo(run(create()))
