"""Run the demo's project and report on it."""

import asyncio
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import click

from oracle_adapters import HttpTransport, SimulatedOracle, run_oracle
from oracle_adapters.runner import numbered
from service.demo.digits import Digits
from service.demo.progress import HEADER, read_standing
from service.stack import Stack, local_stack

PROJECT = "digits"
STRATEGY = "maxexp"
ANNOTATORS = 8
QUERIES_A_LEASE = 10
PATIENCE_AN_ITEM = 10
BUDGET_AN_ITEM = 200
REPORT_SECONDS = 1.0


async def show(*, items: int, noise: float, seed: int, headless: bool) -> None:
    digits = Digits.sample(items, seed)
    click.echo(
        f"Clustering {items} handwritten digits. {ANNOTATORS} simulated annotators answer "
        f'"same or different?", wrongly {noise / 2:.0%} of the time.\n'
        "ARI is the agreement with the true digits, which the service never sees: 1 is perfect.\n"
        "Starting the service, Valkey and a worker. The first run also compiles the engine."
    )
    with TemporaryDirectory(prefix="samewise-demo-") as folder:
        async with local_stack(Path(folder)) as stack:
            if not headless:
                click.echo(f"To look inside while it runs: samewise status --data-dir {folder}")
            await _cluster(stack, digits, noise, seed, Path(folder))


async def _cluster(stack: Stack, digits: Digits, noise: float, seed: int, folder: Path) -> None:
    count = len(digits.truth)
    settings = {
        "strategy": STRATEGY,
        "seed": seed,
        "patience": PATIENCE_AN_ITEM * count,
        "budget": BUDGET_AN_ITEM * count,
    }
    crowd = SimulatedOracle(digits.truth, noise=noise, seed=seed)
    async with stack.client() as client, HttpTransport(PROJECT, stack.url, stack.token) as transport:
        await client.create(PROJECT, list(digits.truth), settings)
        annotators = numbered("simulated", ANNOTATORS)
        answering = asyncio.create_task(
            run_oracle(crowd, transport, annotators=annotators, batch=QUERIES_A_LEASE, unsent_dir=folder)
        )
        click.echo(f"\n{HEADER}")
        started, shown = time.monotonic(), None
        try:
            while not answering.done():
                await asyncio.wait([answering], timeout=REPORT_SECONDS)
                standing = await read_standing(client, PROJECT, STRATEGY, digits.truth)
                if standing != shown:
                    click.echo(standing.row(time.monotonic() - started))
                shown = standing
        finally:
            answering.cancel()
            await asyncio.wait([answering])
        answering.result()
        click.echo(f"\n{(await read_standing(client, PROJECT, STRATEGY, digits.truth)).verdict()}")
