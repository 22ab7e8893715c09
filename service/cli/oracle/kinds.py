"""The kinds of oracle, each a command that builds one."""

import os
from importlib import import_module
from pathlib import Path
from typing import Any

import click

from oracle_adapters import CrowdOracle, Oracle, ReplayOracle, SimulatedOracle
from oracle_adapters.loading import load_oracle
from samewise.formats import ReadOptions, read_answers, read_labels
from samewise.simulation.noise import NOISE_KINDS
from service.cli.file_options import FILE, reader_options
from service.cli.oracle.options import POSITIVE, Queue, count_option, key_values, oracle_kind

SHARE = click.FloatRange(0, 1)

seed_option = click.option("--seed", type=click.IntRange(0), help="Seed of the oracle's random draws.")


@click.command()
@reader_options("labels")
@oracle_kind
@click.option("--truth", type=FILE, required=True, help="A file with each item's id and true cluster.")
@click.option("--noise", type=SHARE, default=0.2, show_default=True, help="Share of answers given at random.")
@click.option("--noise-kind", type=click.Choice(NOISE_KINDS), default="flip", show_default=True)
@click.option("--persistent", is_flag=True, help="Give a pair the same answer every time, as a model does.")
@click.option("--confuse", multiple=True, metavar="A,B", help="True clusters that it cannot tell apart.")
@click.option("--response-seconds", type=click.FloatRange(0), default=0.0, help="Mean time to answer.")
@click.option("--abandon", type=SHARE, default=0.0, help="Share of leases left to expire.")
@seed_option
def simulated(
    _queue: Queue, truth: Path, reading: ReadOptions, confuse: tuple[str, ...], **habits: Any
) -> Oracle:
    """Answer from the true clusters, with noise."""
    confused = [[cluster.strip() for cluster in group.split(",")] for group in confuse]
    return SimulatedOracle(read_labels(truth, reading), confused=confused, **habits)


@click.command()
@reader_options("answers")
@oracle_kind
@click.option("--answers", type=FILE, required=True, help="A file of recorded answers: left, right, value.")
@seed_option
def replay(_queue: Queue, answers: Path, reading: ReadOptions, seed: int | None) -> Oracle:
    """Answer from a recording, and skip the pairs that it lacks."""
    recorded = read_answers(answers, reading)
    return ReplayOracle(((row.left, row.right, row.value) for row in recorded), seed=seed)


@click.command()
@oracle_kind
@click.option("--webhook", required=True, metavar="URL", help="Where the platform takes queries.")
@count_option("--outstanding", "Queries that the platform may hold at once.", default=100)
@click.option("--lease-seconds", type=POSITIVE, default=3600.0, show_default=True, help="Time for an answer.")
def crowd(queue: Queue, webhook: str, **terms: Any) -> Oracle:
    """Post queries to a crowd platform, which answers on the signed callback.

    The secret is SAMEWISE_CROWD_SECRET, or else the one that `samewise crowd secret` shows.
    """
    brief = queue.brief()
    if not (secret := os.environ.get("SAMEWISE_CROWD_SECRET")):
        with queue.connection.sync_client() as client:
            secret = client.request("POST", f"/v1/projects/{queue.project}/crowd/secret")["secret"]
    return CrowdOracle(webhook, secret, project=queue.project, brief=brief, **terms)


def _own_adapter(reference: str) -> click.Command:
    @click.command(name=reference.rpartition(":")[2])
    @oracle_kind
    @click.option(
        "--option",
        "options",
        multiple=True,
        callback=key_values,
        metavar="KEY=VALUE",
        help="A keyword for its class.",
    )
    def own(_queue: Queue, options: dict[str, str]) -> Oracle:
        """Answer with your own adapter."""
        return load_oracle(reference, options)

    return own


# Modules of this package, each with a command of its own name. A new kind takes a module and its name here.
_MODULES = ("judge",)
KINDS: tuple[click.Command, ...] = (
    simulated,
    replay,
    crowd,
    *(getattr(import_module(f"{__package__}.{name}"), name) for name in _MODULES),
)


def find_kind(name: str) -> click.Command | None:
    """A built-in kind, or for a name with a colon, a user's own adapter."""
    return _own_adapter(name) if ":" in name else next((kind for kind in KINDS if kind.name == name), None)
