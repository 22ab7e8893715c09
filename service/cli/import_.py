from pathlib import Path

import click

from samewise.formats import ReadOptions
from samewise.formats.answers import AnswerFile, read_answer_file
from service.cli.common import Connection, connection_options
from service.cli.file_options import FILE, reader_options
from service.cli.importing import Outcome, import_answers

SHOWN_REFUSALS = 10


@click.command()
@click.argument("project")
@click.argument("file", type=FILE)
@click.option("--oracle", metavar="NAME", help="The oracle that gave the answers.  [default: the file's]")
@click.option(
    "--batch", metavar="NAME", default="", help="Count these as new, though alike ones were imported."
)
@reader_options("answers")
@connection_options
def command(
    project: str, file: Path, oracle: str | None, batch: str, reading: ReadOptions, connection: Connection
) -> None:
    """Post the answers in FILE to PROJECT. Importing a file twice counts its answers once.

    FILE is a table of left, right, answer and annotator, or the results of Label Studio, Toloka, MTurk,
    crowd-kit or Splink.
    """
    found = read_answer_file(file, reading, by_query=True)
    with connection.sync_client() as client:
        outcome = import_answers(client, project, found, oracle, batch)
    click.echo(_summary(found, outcome))
    for row in sorted(outcome.refused)[:SHOWN_REFUSALS]:
        click.echo(found.table.error(outcome.refused[row], row), err=True)
    if outcome.refused:
        raise click.ClickException("Some answers were refused. Mend the cause and import the file again.")


def _summary(found: AnswerFile, outcome: Outcome) -> str:
    others = {
        "already there": len(found.answers) - outcome.accepted - len(outcome.refused),
        "left out as rejected, cancelled or unanswered": found.left_out,
        "refused": len(outcome.refused),
    }
    origin = f" from {found.platform}" if found.platform else ""
    imported = f"Imported {outcome.accepted:,} answer{'' if outcome.accepted == 1 else 's'}{origin}"
    return "; ".join([imported, *(f"{count:,} {what}" for what, count in others.items() if count)]) + "."
