import json
from collections.abc import Sequence
from typing import Any

import click

from service.cli.common import Connection, connection_options

OVERVIEW = ("id", "state", "items", "answers", "clusters", "spent")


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
        _print_table([OVERVIEW, *([status[name] for name in OVERVIEW] for status in reply)])
    else:
        click.echo("There are no projects yet: see `samewise create --help`.")


def print_fields(fields: dict[str, Any]) -> None:
    _print_table([(name, value) for name, value in fields.items() if value not in (None, {})])


def _print_table(rows: Sequence[Sequence[object]]) -> None:
    cells = [[_shown(value) for value in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        click.echo("  ".join(map(str.ljust, row, widths)).rstrip())


def _shown(value: object) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{name} {_shown(part)}" for name, part in value.items())
    return str(round(value, 6) if isinstance(value, float) else value)
