import json
from typing import Any

import click

from service.cli.common import Connection, connection_options
from service.cli.tables import print_fields, print_records


@click.command()
@click.argument("project", required=False)
@click.option("--json", "as_json", is_flag=True, help="Print the API's JSON.")
@connection_options
def command(project: str | None, as_json: bool, connection: Connection) -> None:
    """Show PROJECT's progress, or list all projects."""
    with connection.sync_client() as client:
        reply: Any = client.status(project) if project else client.projects()
    if as_json:
        click.echo(json.dumps(reply, indent=2))
    elif project:
        print_fields(reply)
    elif reply:
        print_records(reply, ["id", "state", "items", "answers", "clusters", "spent"])
    else:
        click.echo("There are no projects yet: see `samewise create --help`.")
