"""`samewise label`: from a file to a first question, in one command."""

import os
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import click

from samewise.client import Client
from samewise.store.layout import is_project_id
from service.cli.common import data_dir_option, run
from service.cli.embedding.options import Embedding, embedding_options
from service.cli.file_options import (
    FILE,
    Output,
    Readings,
    check_not_an_input,
    several_reader_options,
    writer_options,
)
from service.cli.labelling.help import SECTIONS
from service.cli.labelling.hosting import hosted
from service.cli.labelling.loading import Job, load, open_with_questions, project_name, with_earlier_columns
from service.cli.labelling.sitting import annotation_url, keep_result
from service.cli.printing import counted
from service.cli.result_options import result_choice
from service.cli.sending_images import check_images
from service.cli.setting_options import setting_options
from service.cli.several_files import load_files
from service.cli.short_help import ShortHelp
from service.cli.vector_options import VectorSource, vector_options
from service.pages import dashboard_url, open_in_browser


@click.command(cls=ShortHelp, sections=SECTIONS)
@click.argument("files", metavar="FILE...", type=FILE, nargs=-1, required=True)
@click.option("--project", help="The project's name.  [default: the file's]")
@click.option("--annotator", default="me", show_default=True, help="The name that your answers go under.")
@click.option("--no-browser", is_flag=True, envvar="SAMEWISE_NO_BROWSER", help="Only print the address.")
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option("--port", type=click.IntRange(0, 65535), help="[default: 8642, or any if that is taken]")
@data_dir_option
@result_choice
@partial(writer_options, default="PROJECT-clusters.csv")
@vector_options
@embedding_options
@several_reader_options
@setting_options
def command(
    files: tuple[Path, ...],
    project: str | None,
    annotator: str,
    no_browser: bool,
    host: str,
    port: int | None,
    data_dir: Path,
    result: str | None,
    output: Output,
    vector_source: VectorSource,
    embedding: Embedding,
    readings: Readings,
    settings: dict[str, Any],
) -> None:
    """Load FILE, a table or a folder of images, and answer the questions yourself, in a browser.

    Give several files to match them with each other. Run it again to resume, after an edit too.
    """
    _check_output(output.path, files)
    if project and not is_project_id(project):
        raise click.UsageError(
            f"--project takes letters, digits, '_', '.' and '-': try {project_name(project)}."
        )
    loaded = load_files(files, readings, vector_source, settings)
    project = project or project_name("-".join(file.resolve().stem for file in files))
    if (count := len(loaded.found.items)) < 2:
        named = " + ".join(map(str, files))
        raise click.ClickException(f"{named} holds {counted(count, 'item')}, so there is nothing to compare.")
    job = Job(project, embedding.for_upload(loaded, unasked=True), settings, embedding)
    check_images(job.loaded.found.images)
    what = result or "clusters"

    async def label(job: Job) -> None:
        async with hosted(data_dir, host, port) as service, Client(service.url, service.token) as client:
            job = await with_earlier_columns(client, job)
            job.loaded.show_columns()
            name = await load(client, job)
            if what == "links" and not (await client.settings(name))["source_field"]:
                raise click.UsageError("--result links joins two tables: give several, or --source-field.")
            target = replace(output, path=output.path or Path(f"{name}-{what}.{output.format}"))
            check_not_an_input("--output", target.path, files)
            if service.store:
                await open_with_questions(service.store, name, job)
            page = await annotation_url(client, name, annotator, data_dir)
            click.echo(
                f"Answer at  {page}\n"
                f"Dashboard  {dashboard_url(service.url, service.token, name)}\n"
                f"The result goes to {target.path} when the project is done, and when you stop with Ctrl-C.\n"
                "Both addresses open the whole project. For someone else, make a link in the dashboard."
            )
            if not no_browser:
                open_in_browser(page)
            await keep_result(client, name, page, target, what)

    run(label(job), until_stopped=True)


def _check_output(path: Path | None, files: tuple[Path, ...]) -> None:
    """The result is written at the end, which is a late time to learn that it cannot be."""
    check_not_an_input("--output", path, files)
    folder = path.resolve().parent if path else Path.cwd()
    if not (folder.is_dir() and os.access(folder, os.W_OK)):
        raise click.UsageError(f"The result cannot be written in {folder}: choose another with --output.")
