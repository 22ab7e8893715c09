import click

from service.cli.common import Connection, connection_options
from service.cli.printing import print_records


@click.group()
def command() -> None:
    """Make, list and revoke tokens that open one project."""


@command.command()
@click.argument("project")
@click.argument("role", type=click.Choice(["owner", "oracle"]))
@click.option("--oracle", help="Which of the project's oracles, if it has several.")
@click.option("--name", help="A note of who or what holds it.")
@click.option("--expires-in", type=float, metavar="SECONDS", help="[default: never]")
@connection_options
def create(
    project: str,
    role: str,
    oracle: str | None,
    name: str | None,
    expires_in: float | None,
    connection: Connection,
) -> None:
    """Print a new token, which is shown only this once. Use it as SAMEWISE_TOKEN.

    An owner may do anything within PROJECT. An oracle may only lease queries and answer them.
    """
    with connection.sync_client() as client:
        issued = client.create_token(project, role, oracle=oracle, name=name, expires_in=expires_in)
    click.echo(issued["token"])


@command.command("list")
@click.argument("project")
@connection_options
def list_tokens(project: str, connection: Connection) -> None:
    """List PROJECT's tokens."""
    with connection.sync_client() as client:
        print_records(client.tokens(project), ["id", "role", "oracle", "name", "created_at", "expires_at"])


@command.command()
@click.argument("project")
@click.argument("token_id")
@connection_options
def revoke(project: str, token_id: str, connection: Connection) -> None:
    """End a token, by its id in the list. The answers given with it stay."""
    with connection.sync_client() as client:
        client.revoke_token(project, token_id)
