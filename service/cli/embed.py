import io
from pathlib import Path

import click
import numpy as np

from samewise.embedding import require_extra
from samewise.formats import ReadOptions
from samewise.formats.writers import write_chunks
from service.cli.embedding.computing import compute
from service.cli.embedding.options import Embedding, model_options
from service.cli.file_options import FILE, check_not_an_input, load_items, reader_options
from service.cli.several_files import single


@click.command()
@click.argument("path", type=FILE)
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    required=True,
    help="The .npy file to write.",
)
@model_options
@reader_options("items")
def command(
    path: Path, output: Path, embedder: str | None, embed_columns: str | None, reading: ReadOptions
) -> None:
    """Write a vector for each photo of a folder or row of a table, in the order that `cluster` prints them.

    An item that cannot be embedded is named, and gets a row of zeros.
    """
    require_extra()
    check_not_an_input("--output", output, [path])
    if not output.resolve().parent.is_dir():
        raise click.UsageError(f"The folder of {output} does not exist.")
    found = load_items(path, reading)
    recipe = Embedding(True, embedder, embed_columns).recipe(single(found, None, {}))
    np.save(file := io.BytesIO(), compute(found, recipe).vectors)
    write_chunks(output, [file.getvalue()])
