"""`samewise crowd`: what an outside crowd platform needs from a project."""

from collections.abc import Callable
from functools import partial
from importlib.resources import files
from pathlib import Path
from urllib.parse import quote

import click

from oracle_adapters import Brief
from oracle_adapters.crowd_tasks import leased_batch, tasks_of
from samewise.formats.tasks import TASK_WRITERS, Tasks, has_formulas, write_mturk
from service.cli.common import Connection, connection_options, run
from service.cli.oracle.options import POSITIVE, Queue, count_option, oracle_name_option, queue_options

_DAY = 24 * 3600


@click.group()
def command() -> None:
    """Exchange tasks with an outside crowd platform.

    Results come back with `samewise import`. For a live connection, see `samewise oracle crowd`.
    """


@command.command()
@queue_options
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@count_option("--count", "Tasks to export, if the budget and the strategy allow.", default=200)
@click.option("--days", type=POSITIVE, default=7.0, show_default=True, help="How long the pairs stay leased.")
@click.option("--mturk", is_flag=True, help="Write the values of a .csv as HTML that Mechanical Turk takes.")
@oracle_name_option
def export(queue: Queue, file: Path, count: int, days: float, mturk: bool, oracle_name: str | None) -> None:
    """Lease a batch of queries, and write them to FILE as tasks.

    FILE is .json for Label Studio, .tsv for Toloka, .csv or .jsonl for any other, or .xlsx for a spreadsheet.
    """
    suffix = file.suffix.lower()
    if mturk and suffix != ".csv":
        raise click.BadParameter("with --mturk its name must end in .csv.", param_hint="FILE")
    if suffix not in TASK_WRITERS:
        raise click.BadParameter(f"its name must end in one of {', '.join(TASK_WRITERS)}.", param_hint="FILE")
    if file.exists():
        raise click.BadParameter(
            f"{file} exists, and may be the only list of an earlier batch.", param_hint="FILE"
        )
    write = partial(write_mturk if mturk else TASK_WRITERS[suffix], file)
    tasks = run(_export(queue, write, count, days * _DAY, oracle_name, queue.brief()))
    click.echo(f"Wrote {len(tasks):,} tasks to {file}. They are leased for {days:g} days.")
    if suffix in (".csv", ".tsv") and has_formulas(tasks):
        click.echo(
            "Note: a spreadsheet would run some of its values as formulas. Upload the file as it is; "
            "for a spreadsheet, export .xlsx.",
            err=True,
        )


async def _export(
    queue: Queue, write: Callable[[Tasks], None], count: int, seconds: float, oracle: str | None, brief: Brief
) -> Tasks:
    async with (
        queue.transport() as transport,
        leased_batch(transport, count, seconds=seconds, oracle=oracle) as batch,
    ):
        if not batch:
            raise click.ClickException(f"{queue.project} has nothing to ask now: see `samewise status`.")
        tasks = tasks_of(batch, brief)
        write(tasks)
    return tasks


@command.command()
@click.argument("project")
@click.option("--rotate", is_flag=True, help="Replace it. Callbacks signed with the old one are refused.")
@connection_options
def secret(project: str, rotate: bool, connection: Connection) -> None:
    """Show the secret that signs PROJECT's webhooks and callbacks."""
    with connection.sync_client() as client:
        click.echo(
            client.request(
                "POST", f"/v1/projects/{quote(project, safe='')}/crowd/secret", json={"rotate": rotate}
            )["secret"]
        )


@command.command("label-studio-config")
def label_studio_config() -> None:
    """Print the labelling config that fits exported tasks."""
    click.echo(files("oracle_adapters").joinpath("label_studio.xml").read_text(encoding="utf-8"), nl=False)
