"""The flags by which a command takes its items' vectors."""

import functools
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

from samewise.formats import Items
from samewise.formats.vectors import Vectors, read_vectors, split_vectors
from service.cli.file_options import Command


@dataclass(frozen=True)
class VectorSource:
    path: Path | None
    columns: str | None

    def load(self, items: Items) -> tuple[Items, Vectors | None]:
        """The items without any columns that held vectors, and the vectors."""
        if self.columns:
            return split_vectors(items, [name.strip() for name in self.columns.split(",")])
        return items, None if self.path is None else read_vectors(self.path, len(items.items))


def vector_options(command: Command) -> Command:
    """Add --vectors and --vector-columns, and pass them on as `vector_source`."""

    @click.option(
        "--vectors",
        type=click.Path(exists=True, dir_okay=False, path_type=Path),
        help="A .npy matrix with one row an item.",
    )
    @click.option(
        "--vector-columns", metavar="NAMES", help="Columns that hold the vectors, such as x,y or 'x*'."
    )
    @functools.wraps(command)
    def gathered(*args: Any, vectors: Path | None, vector_columns: str | None, **rest: Any) -> Any:
        if vectors and vector_columns:
            raise click.UsageError("Give --vectors or --vector-columns, not both.")
        return command(*args, **rest, vector_source=VectorSource(vectors, vector_columns))

    return gathered
