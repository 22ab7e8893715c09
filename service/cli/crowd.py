"""`samewise crowd`: what an outside crowd platform needs from a project."""

import csv
import io
import json
from collections.abc import Callable
from importlib.resources import files
from pathlib import Path
from typing import Any
from urllib.parse import quote

import click

from oracle_adapters import Brief
from oracle_adapters.crowd_tasks import leased_batch, tasks_of
from samewise.formats import write_rows
from samewise.formats.formulas import guard
from samewise.formats.writers import write_chunks
from service.cli.common import Connection, connection_options, run
from service.cli.oracle.options import POSITIVE, Queue, count_option, oracle_name_option, queue_options

Tasks = list[dict[str, Any]]

_DAY = 24 * 3600


def _write_table(path: Path, tasks: Tasks) -> None:
    write_rows(path, list(tasks[0]), [list(task.values()) for task in tasks])


def _write_label_studio(path: Path, tasks: Tasks) -> None:
    write_chunks(
        path, [json.dumps([{"data": task} for task in tasks], ensure_ascii=False, indent=1).encode()]
    )


def _write_toloka(path: Path, tasks: Tasks) -> None:
    text = io.StringIO()
    writer = csv.writer(text, dialect="excel-tab", lineterminator="\n")
    writer.writerow(f"INPUT:{column}" for column in tasks[0])
    writer.writerows(
        [guard(cell) if isinstance(cell, str) else cell for cell in task.values()] for task in tasks
    )
    write_chunks(path, [text.getvalue().encode()])


_WRITERS: dict[str, Callable[[Path, Tasks], None]] = {
    ".json": _write_label_studio,
    ".tsv": _write_toloka,
    **dict.fromkeys((".csv", ".jsonl", ".xlsx"), _write_table),
}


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
@oracle_name_option
def export(queue: Queue, file: Path, count: int, days: float, oracle_name: str | None) -> None:
    """Lease a batch of queries, and write them to FILE as tasks.

    FILE is .json for Label Studio, .tsv for Toloka, or .csv, .jsonl or .xlsx for any other.
    """
    if file.suffix.lower() not in _WRITERS:
        raise click.BadParameter(f"its name must end in one of {', '.join(_WRITERS)}.", param_hint="FILE")
    if file.exists():
        raise click.BadParameter(
            f"{file} exists, and may be the only list of an earlier batch.", param_hint="FILE"
        )
    exported = run(_export(queue, file, count, days * _DAY, oracle_name, queue.brief()))
    click.echo(f"Wrote {exported:,} tasks to {file}. They are leased for {days:g} days.")


async def _export(
    queue: Queue, file: Path, count: int, seconds: float, oracle: str | None, brief: Brief
) -> int:
    async with (
        queue.transport() as transport,
        leased_batch(transport, count, seconds=seconds, oracle=oracle) as batch,
    ):
        if not batch:
            raise click.ClickException(f"{queue.project} has nothing to ask now: see `samewise status`.")
        _WRITERS[file.suffix.lower()](file, tasks_of(batch, brief))
    return len(batch)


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
