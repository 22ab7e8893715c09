from typing import IO

import click

from service.cli.common import Connection, connection_options


@click.command()
@click.argument("file", type=click.File("rb"))
@click.option("--as", "project", metavar="PROJECT", help="A new id for the project.")
@connection_options
def command(file: IO[bytes], project: str | None, connection: Connection) -> None:
    """Create a project from a FILE that `samewise backup` wrote."""
    with connection.sync_client() as client:
        status = client.restore(file, project)
    click.echo(f"Restored {status['id']} with {status['items']:,} items and {status['answers']:,} answers.")
