import json
from typing import Any

import click

from service.cli.common import Connection, connection_options
from service.cli.setting_options import setting_options


@click.group()
def command() -> None:
    """Pause, resume, change or delete a project."""


@command.command()
@click.argument("project")
@connection_options
def pause(project: str, connection: Connection) -> None:
    """Stop handing out queries."""
    with connection.sync_client() as client:
        click.echo(f"{project} is {client.pause(project)['state']}.")


@command.command()
@click.argument("project")
@connection_options
def resume(project: str, connection: Connection) -> None:
    """Hand out queries again."""
    with connection.sync_client() as client:
        click.echo(f"{project} is {client.resume(project)['state']}.")


@command.command("settings")
@click.argument("project")
@setting_options
@connection_options
def change_settings(project: str, settings: dict[str, Any], connection: Connection) -> None:
    """Change the settings that are given as flags, and print them all."""
    with connection.sync_client() as client:
        if settings:
            client.configure(project, **settings)
        click.echo(json.dumps(client.settings(project), indent=2))


@command.command()
@click.argument("project")
@click.confirmation_option(prompt="Delete the project and all its answers, for good?")
@connection_options
def delete(project: str, connection: Connection) -> None:
    """Delete a project and its answers."""
    with connection.sync_client() as client:
        client.delete(project)
