from typing import Any

import click

from service.cli.common import Connection, connection_options
from service.cli.printing import print_records


@click.group()
def command() -> None:
    """Make, list and revoke links to the annotation page."""


@command.command()
@click.argument("project")
@click.argument("annotator", required=False)
@click.option("--open", "is_open", is_flag=True, help="Give each visitor an identity of their own.")
@click.option("--oracle", help="The oracle that its answers count as.")
@click.option("--expires-in", type=float, metavar="SECONDS", help="[default: never]")
@click.option("--max-answers", type=int, help="The most answers for each annotator.")
@click.option("--max-visitors", type=int, help="The most visitors that an open link admits.")
@click.option("--completion-code", help="Shown to an annotator who has finished.")
@connection_options
def create(project: str, annotator: str | None, is_open: bool, connection: Connection, **terms: Any) -> None:
    """Print a new link for ANNOTATOR, or with --open one for anyone."""
    if is_open == (annotator is not None):
        raise click.UsageError("Give either an ANNOTATOR or --open.")
    with connection.sync_client() as client:
        given = {name: value for name, value in terms.items() if value is not None}
        click.echo(client.create_link(project, annotator, **given)["url"])


@command.command("list")
@click.argument("project")
@connection_options
def list_links(project: str, connection: Connection) -> None:
    """List PROJECT's links."""
    with connection.sync_client() as client:
        print_records(client.links(project), ["id", "annotator", "open", "max_answers", "expires_at"])


@command.command()
@click.argument("project")
@click.argument("link_id")
@connection_options
def revoke(project: str, link_id: str, connection: Connection) -> None:
    """End a link. The answers given through it stay."""
    with connection.sync_client() as client:
        client.revoke_link(project, link_id)
