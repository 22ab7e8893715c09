"""The demo from start to end."""

import asyncio
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import click

from samewise.client import Client
from service.cli.demonstration.digits import Digits
from service.cli.demonstration.progress import report
from service.cli.demonstration.race import ANNOTATORS, PAGE_SETTINGS, PROJECTS, Race, side_by_side
from service.hosting.stack import local_stack
from service.pages import dashboard_url, open_in_browser

_OWN_PROJECT = "digits-yours"
_OWN_ITEMS = 20


async def show(*, items: int, noise: float, seed: int, headless: bool, stay: bool) -> None:
    digits = Digits.sample(items, seed)
    click.echo(
        f"Clustering {items} handwritten digits twice: with bayes, and with the paper's maxexp.\n"
        f'{ANNOTATORS} simulated annotators say "same" or "different", wrongly {noise / 2:.0%} of the time.\n'
        "ARI is the agreement with the true digits, which the service never sees: 1 is perfect.\n"
        "Starting the service, Valkey and a worker."
    )
    with TemporaryDirectory(prefix="samewise-demo-") as folder:
        async with local_stack(Path(folder)) as stack, stack.client() as client:
            race = Race(stack, digits, noise, seed, Path(folder))
            await race.create()
            watched = not headless and await _invite(
                client, dashboard_url(stack.url, stack.token, PROJECTS["bayes"]), stay
            )
            await side_by_side(race.run(watched=watched), report(client, PROJECTS, digits.truth))
            if watched:
                await _leave_open(client, digits)


async def _invite(client: Client, dashboard: str, stay: bool) -> bool:
    """Show the way in, and return whether anyone is likely to be watching."""
    click.echo(f"\nDashboard: {dashboard}\nJoin in:   {await _link(client, PROJECTS['bayes'])}")
    # Without a terminal nobody could stop a demo that stayed open.
    if (sys.stdout.isatty() and open_in_browser(dashboard)) or stay:
        click.echo("The crowd works slowly until bayes is done, so that you can watch.")
        click.echo("If you join in, it also waits for the question in front of you: answer it, or leave.")
        return True
    click.echo("With no browser or terminal here, this runs at full speed and exits. --stay keeps it open.")
    return False


async def _leave_open(client: Client, digits: Digits) -> None:
    await client.create(_OWN_PROJECT, digits.items[:_OWN_ITEMS], PAGE_SETTINGS)
    click.echo(f"\nYour turn, on a few digits with no crowd: {await _link(client, _OWN_PROJECT)}")
    click.echo("The dashboard stays open. Ctrl-C ends the demo and deletes its data.")
    await asyncio.Event().wait()


async def _link(client: Client, project: str) -> str:
    return str((await client.create_link(project, "you"))["url"])
