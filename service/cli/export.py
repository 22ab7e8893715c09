import functools
from typing import Any

import click

from service.cli.common import Connection, connection_options
from service.cli.downloads import downloaded_to
from service.cli.file_options import Command, Output, writer_options
from service.cli.folders import download_folders
from service.cli.result_options import Shaping, result_options

EXPORTS = (
    "clusters",
    "merged",
    "links",
    "answers",
    "representatives",
    "overruled",
    "labels",
    "folders",
    "model",
)


def _json_for_a_model(command: Command) -> Command:
    """A model has one format, so its file may have any name."""

    @functools.wraps(command)
    def checked(*, what: str, file_format: str | None, **rest: Any) -> Any:
        if what == "model" and file_format:
            raise click.UsageError("A model is always JSON, so it takes no --format.")
        return command(what=what, file_format="json" if what == "model" else file_format, **rest)

    return checked


@click.command()
@click.argument("project")
@click.argument("what", type=click.Choice(EXPORTS), default="clusters")
@result_options
@_json_for_a_model
@functools.partial(writer_options, dir_okay=True)
@connection_options
def command(project: str, what: str, shaping: Shaping, output: Output, connection: Connection) -> None:
    """Write PROJECT's items with their cluster_id and confidence, its answers, or one item a cluster.

    `merged` gives one record a cluster, put together field by field. `links` gives the matched rows of two
    sources side by side. `overruled` gives the answers that the clusters go against. `labels` gives
    `file,label`, and `folders` copies the images into a folder for each cluster. `model` gives what was
    learnt about the fields, as JSON for --model.
    """
    shaping.check(what)
    if what == "folders":
        with connection.sync_client() as client:
            download_folders(client, project, output.path)
        return
    guard = str(output.guard_formulas).lower()
    with connection.sync_client() as client, downloaded_to(output.path) as download:
        client.download(
            project, what, download, format=output.format, guard_formulas=guard, **shaping.parameters()
        )
