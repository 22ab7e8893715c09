import tempfile
from functools import partial

import click

from samewise.formats.writers import write_chunks
from service.cli.common import Connection, connection_options
from service.cli.file_options import Output, writer_options


@click.command()
@click.argument("project")
@click.argument("what", type=click.Choice(["clusters", "answers", "representatives"]), default="clusters")
@writer_options
@connection_options
def command(project: str, what: str, output: Output, connection: Connection) -> None:
    """Write PROJECT's items with their cluster_id and confidence, its answers, or one item a cluster."""
    guard = str(output.guard_formulas).lower()
    # By way of a temporary file, so that a download that breaks off writes nothing.
    with connection.sync_client() as client, tempfile.TemporaryFile() as download:
        client.download(project, what, download, format=output.format, guard_formulas=guard)
        download.seek(0)
        write_chunks(output.path, iter(partial(download.read, 2**20), b""))
