"""How the demo's projects stand against the truth, as a table that grows."""

import asyncio
import time
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import click
from sklearn.metrics import adjusted_rand_score

from samewise import SamewiseError
from samewise.client import Client

_CELLS = "{:>9}{:>10}{:>7}"
_WIDTH = len(_CELLS.format("", "", ""))
_REPORT_SECONDS = 1.5
_ENDINGS = {
    "target": "judged by itself that it was done",
    "patience": "stopped when answers no longer changed anything",
    "budget": "ran out of budget",
}


@dataclass(frozen=True)
class Standing:
    answers: int
    clusters: int
    ari: float
    ending: str | None
    """Why the project is done, if it is."""

    @classmethod
    async def read(cls, client: Client, project: str, truth: Mapping[str, int]) -> Self:
        status = await client.status(project)
        if status["error"]:
            raise SamewiseError(f"{project}: {status['error']}")
        placed = (await client.clusters(project))["items"]
        found = {row["id"]: row["cluster"] for row in placed if row["id"] in truth}
        ari = adjusted_rand_score([truth[item] for item in found], list(found.values()))
        reason = status["stop_reason"] if status["state"] == "done" else None
        return cls(
            status["answers"],
            len(set(found.values())),
            ari,
            reason and _ENDINGS.get(reason, f"stopped ({reason})"),
        )

    def cells(self) -> str:
        return _CELLS.format(f"{self.answers:,}", self.clusters, f"{self.ari:.3f}")

    def verdict(self) -> str:
        return f"ARI {self.ari:.3f}, {self.clusters} clusters, {self.answers:,} answers; {self.ending}."


async def report(client: Client, projects: Mapping[str, str], truth: Mapping[str, int]) -> None:
    """Print a row whenever something has changed, and a verdict once all projects are done."""
    click.echo("\n" + " " * 7 + "".join(f"   {f' {name} ':-^{_WIDTH}}" for name in projects))
    click.echo("seconds" + f"   {_CELLS.format('answers', 'clusters', 'ARI')}" * len(projects))
    started, shown = time.monotonic(), list[Standing]()
    while not (shown and all(standing.ending for standing in shown)):
        await asyncio.sleep(_REPORT_SECONDS)
        standings = [await Standing.read(client, project, truth) for project in projects.values()]
        if standings != shown:
            click.echo(
                f"{time.monotonic() - started:7.0f}" + "".join(f"   {each.cells()}" for each in standings)
            )
        shown = standings
    click.echo()
    for name, standing in zip(projects, shown, strict=True):
        click.echo(f"{name}: {standing.verdict()}")
