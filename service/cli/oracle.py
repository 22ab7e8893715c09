"""`samewise oracle KIND PROJECT`: answer a project's queries with an adapter."""

from pathlib import Path
from typing import Any

import click

from oracle_adapters import Oracle, ReplayOracle, SimulatedOracle
from oracle_adapters.loading import load_oracle
from samewise._noise import NOISE_KINDS
from samewise.formats import ReadOptions, read_answers, read_labels
from service.cli.file_options import FILE, reader_options
from service.cli.oracle_options import runs_oracle

SHARE = click.FloatRange(0, 1)

seed_option = click.option("--seed", type=click.IntRange(0), help="Seed of the oracle's random draws.")


class Kinds(click.Group):
    """The built-in kinds, and any name with a colon as a user's own adapter."""

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return _own_adapter(cmd_name) if ":" in cmd_name else super().get_command(ctx, cmd_name)


@click.group(cls=Kinds, subcommand_metavar="KIND PROJECT [OPTIONS]")
def command() -> None:
    """Answer a project's queries with an oracle adapter, until the project is done.

    KIND is one of the commands below, or your own adapter as FILE.py:NAME or MODULE:NAME.
    Ctrl-C delivers the answers at hand and gives the other leases back.
    """


@command.command()
@reader_options("labels")
@runs_oracle
@click.option("--truth", type=FILE, required=True, help="A file with each item's id and true cluster.")
@click.option("--noise", type=SHARE, default=0.2, show_default=True, help="Share of answers given at random.")
@click.option("--noise-kind", type=click.Choice(NOISE_KINDS), default="flip", show_default=True)
@click.option("--response-seconds", type=click.FloatRange(0), default=0.0, help="Mean time to answer.")
@click.option("--abandon", type=SHARE, default=0.0, help="Share of leases left to expire.")
@seed_option
def simulated(truth: Path, reading: ReadOptions, **behaviour: Any) -> Oracle:
    """Answer from the true clusters, with noise."""
    return SimulatedOracle(read_labels(truth, reading), **behaviour)


@command.command()
@reader_options("answers")
@runs_oracle
@click.option("--answers", type=FILE, required=True, help="A file of recorded answers: left, right, value.")
@seed_option
def replay(answers: Path, reading: ReadOptions, seed: int | None) -> Oracle:
    """Answer from a recording, and skip the pairs that it lacks."""
    recorded = read_answers(answers, reading)
    return ReplayOracle(((row.left, row.right, row.value) for row in recorded), seed=seed)


def _own_adapter(reference: str) -> click.Command:
    @click.command(name=reference.rpartition(":")[2])
    @runs_oracle
    @click.option(
        "--option", "options", multiple=True, metavar="KEY=VALUE", help="A keyword for its class, as text."
    )
    def own(options: tuple[str, ...]) -> Oracle:
        """Answer with your own adapter."""
        if malformed := [option for option in options if "=" not in option]:
            raise click.BadParameter(f"{malformed[0]!r} is not KEY=VALUE", param_hint="--option")
        return load_oracle(reference, dict(option.split("=", 1) for option in options))

    return own
