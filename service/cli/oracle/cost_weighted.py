"""`samewise oracle cost-weighted`: several priced oracles, from a TOML file."""

import contextlib
import json
import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import click

from oracle_adapters import PricedOracle, run_cost_weighted
from service.cli.common import run
from service.cli.oracle.kinds import KINDS, find_kind
from service.cli.oracle.options import Job, Queue, queue_options


@click.command("cost-weighted")
@click.option(
    "--config",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    required=True,
    help="A TOML file with a table for each oracle.",
)
@queue_options
def cost_weighted(queue: Queue, config: Path) -> None:
    """Run several oracles, each with a price, side by side.

    Each table of the file names an oracle, and has its `cost`, an optional `cap`, its `kind`, and that
    kind's options. They replace the project's `oracles`.
    """
    oracles = {}
    for name, table in _read(config).items():
        try:
            with contextlib.chdir(config.parent):  # Paths in the file are relative to it.
                oracles[name] = _priced(queue, name, table)
        except click.UsageError as error:
            raise click.ClickException(f"{config}, [{name}]: {error.format_message()}") from None
    run(_answer_all(oracles, queue), until_stopped=True)


def _read(config: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(config.read_text(encoding="utf-8-sig"))
    except ValueError as error:
        raise click.ClickException(f"{config} is not TOML in UTF-8: {error}") from None


def _priced(queue: Queue, name: str, table: Any) -> PricedOracle:
    if not isinstance(table, dict) or "cost" not in table:
        raise click.UsageError("Each oracle is a table with a cost.")
    options = dict(table)
    prices = {field: options.pop(field) for field in ("cost", "cap") if field in options}
    if wrong := [field for field, amount in prices.items() if type(amount) not in (int, float)]:
        raise click.UsageError(f"{wrong[0]} must be a number.")
    if not options:
        return PricedOracle(None, **prices)
    kind = find_kind(str(options.pop("kind", "")))
    if kind is None:
        raise click.UsageError(f"kind must be {', '.join(str(each.name) for each in KINDS)} or FILE.py:NAME.")
    with kind.make_context(
        kind.name, [queue.project, f"--oracle={name}", *_flags(options)], obj=queue
    ) as context:
        job: Job = kind.invoke(context)
    return PricedOracle(job.oracle, **prices, **job.pace)


def _flags(options: Mapping[str, Any]) -> Iterator[str]:
    """Spell a table as flags, so that a kind has one set of options and checks, wherever they are given."""
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if isinstance(value, dict):
            value = [
                f"{key}={each if isinstance(each, str) else json.dumps(each)}" for key, each in value.items()
            ]
        for each in value if isinstance(value, list) else [value]:
            if each is not False:
                yield flag if each is True else f"{flag}={each}"


async def _answer_all(oracles: Mapping[str, PricedOracle], queue: Queue) -> None:
    async with queue.transport() as transport:
        outcomes = await run_cost_weighted(oracles, transport)
    failed = [name for name, outcome in outcomes.items() if isinstance(outcome, Exception)]
    if len(failed) == len(outcomes):
        raise click.ClickException(f"Every oracle failed, and {queue.project} is not done.")
    click.echo(f"{queue.project} is done.")
    for name, outcome in outcomes.items():
        click.echo(f"{name}: {'failed: ' * (name in failed)}{outcome}")
