from pathlib import Path

import click

from service.cli.common import Connection, connection_options
from service.cli.downloads import downloaded_to


@click.command()
@click.argument("project")
@click.argument("file", type=click.Path(dir_okay=False, allow_dash=True, path_type=Path))
@connection_options
def command(project: str, file: Path, connection: Connection) -> None:
    """Save all of PROJECT as one FILE, while it runs."""
    with connection.sync_client() as client, downloaded_to(file) as download:
        client.backup(project, download)
