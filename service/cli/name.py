import click

from service.cli.common import Connection, connection_options


@click.command()
@click.argument("project")
@click.argument("item")
@click.argument("name")
@connection_options
def command(project: str, item: str, name: str, connection: Connection) -> None:
    """Give the cluster of ITEM a NAME, which exports then carry. An empty one takes it away."""
    with connection.sync_client() as client:
        client.name_cluster(project, item, name)
