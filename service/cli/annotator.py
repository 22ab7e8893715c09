from typing import Any

import click

from service.cli.common import Connection, connection_options
from service.cli.printing import print_records


@click.group()
def command() -> None:
    """List a project's annotators, and discard or restore their answers."""


@command.command("list")
@click.argument("project")
@connection_options
def list_annotators(project: str, connection: Connection) -> None:
    """Show each annotator's speed, and the share of matches that they miss and invent."""
    with connection.sync_client() as client:
        annotators = client.annotators(project)
    rows = (
        {**each, "seconds": each["seconds"] and round(each["seconds"], 1), **_rates(each["errors"])}
        for each in annotators
    )
    print_records(rows, ["name", "answers", "seconds", "missed", "invented", "discarded"])


def _rates(errors: dict[str, Any] | None) -> dict[str, str | None]:
    shown = "{estimate:.0%} ({low:.0%} to {high:.0%})".format_map
    return {kind: shown(errors[kind]) if errors else None for kind in ("missed", "invented")}


@command.command()
@click.argument("project")
@click.argument("annotator")
@connection_options
def discard(project: str, annotator: str, connection: Connection) -> None:
    """Let ANNOTATOR's answers count for nothing, and hand them no more queries."""
    with connection.sync_client() as client:
        client.discard_annotator(project, annotator)


@command.command()
@click.argument("project")
@click.argument("annotator")
@connection_options
def restore(project: str, annotator: str, connection: Connection) -> None:
    """Let ANNOTATOR's answers count again."""
    with connection.sync_client() as client:
        client.restore_annotator(project, annotator)
