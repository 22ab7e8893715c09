from pathlib import Path

import click

from samewise import Settings
from samewise.formats import ReadOptions
from samewise.tables.appending import NewTable, append
from samewise.tables.files import as_added
from service.cli.common import SHELL_PATIENCE_SECONDS, Connection, connection_options, run
from service.cli.embedding.projects import fit_to_add
from service.cli.file_options import FILE, load_items, reader_options
from service.cli.sending_images import upload_images
from service.cli.setting_options import read_setting
from service.cli.several_files import show_columns, single, sources_of
from service.cli.vector_options import VectorSource, vector_options


@click.command()
@click.argument("project")
@click.argument("file", type=FILE)
@click.option("--source", metavar="NAME", help="Add it as a table of this name, whatever its columns.")
@click.option("--same-columns", metavar="VALUE", help="Which columns are which fields, such as Tel=phone.")
@vector_options
@reader_options("items")
@connection_options
def command(
    project: str,
    file: Path,
    source: str | None,
    same_columns: str | None,
    vector_source: VectorSource,
    reading: ReadOptions,
    connection: Connection,
) -> None:
    """Add the items in FILE to PROJECT. Earlier answers keep counting.

    A file with other column names becomes a source, with its columns under the fields they correspond to.
    """
    found, vectors = vector_source.load(load_items(file, reading))
    table = NewTable(source or sources_of([file])[0], found.items, found.numbered, bool(source))
    given = Settings.parse(
        {"same_columns": read_setting("same_columns", same_columns or "none")}
    ).same_columns

    async def add() -> int:
        async with connection.client(SHELL_PATIENCE_SECONDS) as client:
            added = append(
                await client.items(project), Settings.parse(await client.settings(project)), table, given
            )
            new = await fit_to_add(client, project, single(as_added(found, added.items), vectors, {}))
            # Images first: no query lacks one, and a run that was cut short can be repeated.
            await upload_images(client, project, new.found.images)
            status = await client.add_items(project, new.found.items, new.vectors)
            if added.settings:
                await client.configure(project, **added.settings)
                named = [["+".join(parts) for parts in group.values()] for group in added.fields.values()]
                show_columns(added.fields, [list(dict.fromkeys(names)) for names in named])
            return int(status["items"])

    total = run(add())
    click.echo(f"Added {len(found.items):,} items; {project} now has {total:,}.")
