from pathlib import Path
from typing import Any

import click

from samewise.client import ApiError
from service.cli.common import SHELL_PATIENCE_SECONDS, Connection, connection_options, run
from service.cli.embedding.options import Embedding, embedding_options
from service.cli.embedding.projects import record, resume
from service.cli.file_options import FILE, Readings, several_reader_options
from service.cli.sending_images import upload_images
from service.cli.setting_options import setting_options
from service.cli.several_files import load_files
from service.cli.vector_options import VectorSource, vector_options


@click.command()
@click.argument("project")
@click.argument("files", metavar="FILE...", type=FILE, nargs=-1, required=True)
@vector_options
@embedding_options
@several_reader_options
@setting_options
@connection_options
def command(
    project: str,
    files: tuple[Path, ...],
    vector_source: VectorSource,
    embedding: Embedding,
    readings: Readings,
    settings: dict[str, Any],
    connection: Connection,
) -> None:
    """Create PROJECT from the items in FILE, or from a folder of images.

    Several files are each a source, and an item's id is then SOURCE:ID.
    """
    loaded = load_files(files, readings, vector_source, settings)
    loaded.show_columns()
    loaded = embedding.for_upload(loaded)
    found = loaded.found

    async def create() -> str:
        async with connection.client(SHELL_PATIENCE_SECONDS) as client:
            try:
                await client.create(project, found.items, loaded.settings, loaded.vectors)
            except ApiError as error:
                # Run again on the same folder, it finishes an upload that was cut short.
                if not (error.status == 409 and found.images and await client.items(project) == found.items):
                    raise
                await resume(client, project, loaded, [str(item["id"]) for item in found.items])
                outcome = f"{project} was already there, and keeps its settings; it now has all its images."
            else:
                await record(client, project, loaded.recipe)
                outcome = f"Created {project} with {len(found.items):,} items."
            await upload_images(client, project, found.images)
            return outcome

    click.echo(run(create()))
