"""From the first question to the result on disk."""

import asyncio
from contextlib import suppress
from pathlib import Path
from typing import Any

import click

from samewise.client import ApiError, Client
from service.cli.downloads import downloaded_to
from service.cli.file_options import Output
from service.cli.printing import counted
from service.hosting.data_folder import read_entry
from service.summary import summary_of

WATCH_SECONDS = 0.5
FOLD_SECONDS = 10


async def annotation_url(client: Client, project: str, annotator: str, data_dir: Path) -> str:
    """The last run's link if it still serves, so that a page left open or bookmarked carries on."""
    entry = f"link-{project}"
    if token := read_entry(data_dir, entry):
        with suppress(ApiError):
            progress = await _progress(client, project, token)
            if progress["annotator"] == annotator and progress.get("last_word") and progress.get("owner"):
                return f"{client.url}/annotate#{token}"
    link = await client.create_link(project, annotator, last_word=True, owner=True)
    (data_dir / entry).touch(mode=0o600)
    (data_dir / entry).write_text(link["token"], encoding="utf-8")
    return str(link["url"])


async def keep_result(client: Client, project: str, page: str, output: Output, what: str) -> None:
    """Write the export `what` whenever the project comes to an end, and once more when cancelled."""
    written = names = error = None
    try:
        while True:
            status = await client.status(project)
            if status["error"] not in (None, error):
                click.echo(error := status["error"], err=True)
            if (
                status["state"] == "done"
                and status["round"] != written
                and await _is_done(client, project, page)
            ):
                names = await client.cluster_names(project)
                await _write(client, status, output, what)
                written = status["round"]
            await asyncio.sleep(WATCH_SECONDS)
    except asyncio.CancelledError:
        status = await _folded(client, project)
        # Naming a cluster changes the result without a round.
        if status["round"] and (status["round"], await client.cluster_names(project)) != (written, names):
            click.echo()
            await _write(client, status, output, what)
        elif not status["round"]:
            click.echo(f"\nThe engine had not clustered the items yet, so {output.path} was not written.")
        click.echo("Your answers are kept: run the same command to go on.")
        raise


async def _progress(client: Client, project: str, token: str) -> dict[str, Any]:
    async with Client(client.url, token) as holder:
        return dict(await holder.request("GET", f"/v1/projects/{project}/me"))


async def _is_done(client: Client, project: str, page: str) -> bool:
    """The engine may be done while the page still has a pair to ask again."""
    try:
        return bool((await _progress(client, project, page.partition("#")[2]))["state"] == "done")
    except ApiError as error:
        if error.status == 401:  # The link was revoked, so nobody can be asked.
            return True
        raise


async def _folded(client: Client, project: str) -> dict[str, Any]:
    """The status once a round has taken in the last answers, or as it is if that takes too long."""
    with suppress(TimeoutError):
        async with asyncio.timeout(FOLD_SECONDS):
            while (await client.status(project)).get("changes_unfolded"):  # noqa: ASYNC110
                await asyncio.sleep(WATCH_SECONDS / 10)
    return await client.status(project)


async def _write(client: Client, status: dict[str, Any], output: Output, what: str) -> None:
    guard = str(output.guard_formulas).lower()
    with downloaded_to(output.path) as download:
        await client.download(status["id"], what, download, format=output.format, guard_formulas=guard)
    items, clusters = counted(status["items"], "item"), counted(status["clusters"], "cluster")
    answers = counted(status["answers_folded"], "answer")
    click.echo(f"Wrote {output.path}: {items} in {clusters}, from {answers}.")
    click.echo(summary_of(status, await client.settings(status["id"])).text())
    if overruled := status.get("overruled"):
        click.echo(f"The clusters go against {counted(overruled, 'answer')}: see Answers in the dashboard.")
