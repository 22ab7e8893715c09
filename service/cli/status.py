import json
from typing import Any

import click

from samewise.run.values import DEFAULT_ORACLE
from service.cli.common import Connection, connection_options
from service.cli.printing import print_fields, print_records
from service.summary import summary_of

_BY_ORACLE = ("spent_by_oracle", "cap_by_oracle")


@click.command()
@click.argument("project", required=False)
@click.option("--json", "as_json", is_flag=True, help="Print the API's JSON.")
@connection_options
def command(project: str | None, as_json: bool, connection: Connection) -> None:
    """Show PROJECT's progress, or list all projects."""
    with connection.sync_client() as client:
        reply: Any = client.status(project) if project else client.projects()
        settings = client.settings(project) if project and not as_json else {}
    if as_json:
        click.echo(json.dumps(reply, indent=2))
    elif project:
        click.echo(f"{summary_of(reply, settings).text()}\n")
        unasked = (
            _BY_ORACLE
            if list(settings["oracles"]) == [DEFAULT_ORACLE] and not any(reply["cap_by_oracle"].values())
            else ()
        )
        print_fields({name: value for name, value in reply.items() if name not in unasked and value != []})
    elif reply:
        print_records(reply, ["id", "state", "items", "answers", "clusters", "spent"])
    else:
        click.echo("There are no projects yet: see `samewise create --help`.")
