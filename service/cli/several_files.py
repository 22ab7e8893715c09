"""The files of items that a command takes: one, or several that are each a source."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from shlex import quote
from typing import Any

import click

from samewise.embedding.recipe import Recipe
from samewise.formats import FileError, Items
from samewise.formats.table import listed
from samewise.formats.vectors import Vectors
from samewise.tables.files import source_names, stack_files, stack_vectors
from samewise.tables.same_columns import Group, as_flag
from samewise.tables.sources import source_column
from service.cli.file_options import Readings, load_items
from service.cli.vector_options import VectorSource

FIELDS_SHOWN = 40


@dataclass(frozen=True)
class Loaded:
    """All that a project is made from."""

    found: Items
    vectors: Vectors | None
    settings: dict[str, Any]
    """The user's, and those that images and several files need."""
    files: dict[str, Items] = field(default_factory=dict)
    """By source, if there are several."""
    fields: dict[str, Group] = field(default_factory=dict)
    recipe: Recipe | None = None
    """How the vectors were made, unless they are the user's own."""

    def only(self, rows: list[int]) -> "Loaded":
        found = replace(self.found, items=[self.found.items[row] for row in rows])
        return replace(self, found=found, vectors=None if self.vectors is None else self.vectors[rows])

    def show_columns(self) -> None:
        if self.files:
            show_columns(self.fields, self.settings["same_columns"])


def sources_of(paths: Sequence[Path]) -> list[str]:
    return source_names("stdin" if str(path) == "-" else path.name or path.resolve().name for path in paths)


def load_files(
    paths: Sequence[Path], readings: Readings, vector_source: VectorSource, settings: dict[str, Any]
) -> Loaded:
    if len(paths) == 1:
        if settings.get("same_columns"):
            raise click.UsageError("--same-columns says which columns of several files correspond.")
        found, vectors = vector_source.load(load_items(paths[0], readings.of()))
        if "source_field" not in settings:
            _suggest_source(found)
        return single(found, vectors, settings)
    if sum(str(path) == "-" for path in paths) > 1:
        raise click.UsageError("Only one file can be standard input.")
    sources = sources_of(paths)
    files = {
        source: _read(path, source, sources, readings) for source, path in zip(sources, paths, strict=True)
    }
    for found in files.values():
        if not found.items:
            click.echo(f"Note: {found.table.name} holds no rows.", err=True)
    if vector_source.columns:
        split = list(map(vector_source.load, files.values()))
        files = {source: found for source, (found, _) in zip(sources, split, strict=True)}
        return stacked(files, stack_vectors(split), settings)
    loaded = stacked(files, None, settings)
    return replace(loaded, vectors=vector_source.load(loaded.found)[1])


def single(found: Items, vectors: Vectors | None, settings: dict[str, Any]) -> Loaded:
    return Loaded(found, vectors, _defaults(found) | settings)


def stacked(files: dict[str, Items], vectors: Vectors | None, settings: dict[str, Any]) -> Loaded:
    found, stack = stack_files(files, _defaults(*files.values()) | settings)
    return Loaded(found, vectors, stack.settings, files, stack.fields)


def _defaults(*files: Items) -> dict[str, Any]:
    return {"image_field": "image"} if any(found.images for found in files) else {}


def show_columns(fields: Mapping[str, Group], same_columns: list[list[str]]) -> None:
    """Print the columns behind each field side by side, and how to change them."""
    sources = list({source: None for group in fields.values() for source in group})
    if not sources:
        return
    rows = [sources, *([" + ".join(group.get(s, ["-"])) for s in sources] for group in fields.values())]
    # A column's name may hold line breaks, or codes that a terminal would obey.
    rows = [[_printable(cell) for cell in row] for row in rows[: FIELDS_SHOWN + 1]]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    lines = ["Columns on one line are taken to be the same:"]
    lines += ["  " + "   ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    if len(fields) > FIELDS_SHOWN:
        lines.append(f"  and {len(fields) - FIELDS_SHOWN:,} more")
    if all(len(group) == 1 for group in fields.values()):
        lines.append("No column has a counterpart, so there is little to compare.")
    example = as_flag(
        [names for names in same_columns if len(names) > 1][:FIELDS_SHOWN] or [["ONE", "OTHER"]]
    )
    lines.append(
        f"To change that, pass --same-columns {quote(_printable(example))}; a name alone stays apart."
    )
    click.echo("\n".join(lines), err=True)


def _printable(text: str) -> str:
    return "".join(character if character.isprintable() else " " for character in text)


def _read(path: Path, source: str, sources: list[str], readings: Readings) -> Items:
    try:
        return load_items(path, readings.of(source, sources))
    except FileError as error:
        hint = f". For this file alone, start the flag's value with {source}:" if " --" in str(error) else ""
        raise click.ClickException(f"{error}{hint}") from error


def _suggest_source(found: Items) -> None:
    if suggested := source_column(found.items):
        name, values = suggested
        click.echo(
            f"Note: the column {name!r} seems to say which table each row came from ({listed(values)}). "
            f"If so, pass --source-field {quote(name)}, to match across the tables.",
            err=True,
        )
