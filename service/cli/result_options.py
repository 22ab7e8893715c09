"""The flags that shape a result, for `export`, `cluster` and `label`."""

import functools
import json
from dataclasses import dataclass
from typing import Any

import click

from service.cli.file_options import Command

result_choice = click.option(
    "--result",
    type=click.Choice(["clusters", "merged", "links", "representatives"]),
    help="The rows with their clusters, one merged record a cluster, two sources joined, or typical rows.",
)


@dataclass(frozen=True)
class Shaping:
    rules: dict[str, str]
    unmatched: bool
    cluster_size: bool

    def check(self, result: str) -> None:
        for flag, given, meant in (
            ("--rule", self.rules, "merged"),
            ("--unmatched", self.unmatched, "links"),
            ("--cluster-size", self.cluster_size, "clusters"),
        ):
            if given and result != meant:
                raise click.UsageError(f"{flag} goes with {meant}, not with {result}.")

    def parameters(self) -> dict[str, str]:
        """Those that were given, as an export's query."""
        return {name: json.dumps(value) for name, value in vars(self).items() if value}


def result_options(command: Command) -> Command:
    """Add the flags, and pass them on as `shaping`."""

    @click.option(
        "--rule",
        "rules",
        multiple=True,
        metavar="FIELD=RULE",
        help="For merged: commonest, longest, all, newest:COLUMN or source:NAME. RULE alone is for all.",
    )
    @click.option("--unmatched", is_flag=True, help="For links: also the rows that have no partner.")
    @click.option("--cluster-size", is_flag=True, help="For clusters: add each cluster's size as a column.")
    @functools.wraps(command)
    def gathered(*args: Any, rules: tuple[str, ...], unmatched: bool, cluster_size: bool, **rest: Any) -> Any:
        by_field = {name or "*": rule for name, _, rule in (text.rpartition("=") for text in rules)}
        return command(*args, **rest, shaping=Shaping(by_field, unmatched, cluster_size))

    return gathered
