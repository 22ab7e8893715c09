"""Embedding items at a terminal: with a progress bar, and a word on what came of it."""

import sys
from collections.abc import Mapping
from contextlib import closing
from threading import Event
from typing import TYPE_CHECKING, NamedTuple, Never

import click
from tqdm import tqdm

from samewise.embedding import require_extra
from samewise.embedding.recipe import Recipe, texts_of
from samewise.embedding.results import Embedded, matrix_of
from samewise.formats import Items
from samewise.formats.vectors import Vectors
from service.cli.printing import counted

if TYPE_CHECKING:
    from samewise.embedding.embedder import Embedder

NAMED_FAULTS = 20
INTERRUPTED = 130
# Where no bar can be drawn, as in a log, progress is a line this often.
LINE_SECONDS = 15


class Computed(NamedTuple):
    vectors: Vectors
    faults: dict[str, str]
    """By item id."""


def note(words: str) -> None:
    click.echo(words, err=True)


def compute(found: Items, recipe: Recipe, width: int = 0, stop: Event | None = None) -> Computed:
    """Off the main thread, `stop` does what Ctrl-C does on it."""
    results: list[Embedded] = []
    with closing(_load(recipe)) as embedder:
        if recipe.columns:
            batches = embedder.of_texts(texts_of(found.items, recipe.columns))
        else:
            batches = embedder.of_images([found.images.get(str(item["id"]), b"") for item in found.items])
        try:
            with closing(batches), progress_bar("Embedding", len(found.items)) as bar:
                for batch in batches:
                    results += batch
                    bar.update(len(batch))
                    if stop and stop.is_set():
                        raise KeyboardInterrupt
        except KeyboardInterrupt:
            note(f"\nStopped at {len(results):,} of {len(found.items):,}. Run it again to go on from there.")
            raise click.exceptions.Exit(INTERRUPTED) from None
    vectors = matrix_of(results, width)
    faults = {str(found.items[each.row]["id"]): each.fault for each in results if each.fault}
    what = f"{', '.join(map(repr, recipe.columns))} of " if recipe.columns else ""
    cached = sum(each.cached for each in results)
    note(
        f"Embedded {what}{counted(len(results) - len(faults), 'item')} with {embedder.name}"
        + (f" ({cached:,} from the cache)." if cached else ".")
    )
    _name_faults(faults)
    return Computed(vectors, faults)


def progress_bar(title: str, total: int) -> "tqdm[Never]":
    drawn = sys.stderr.isatty()
    pause = 0.2 if drawn else LINE_SECONDS
    layout = None if drawn else "{desc}: {n:,} of {total:,}, {remaining} left\n"
    return tqdm(
        desc=title, total=total, unit="", delay=pause, mininterval=pause, bar_format=layout, leave=False
    )


def _load(recipe: Recipe) -> "Embedder":
    require_extra()
    from samewise.embedding.embedder import Embedder
    from samewise.embedding.hub import find_model

    files = find_model(recipe.model, note)
    if files.kind != (needed := "texts" if recipe.columns else "images"):
        raise files.error(f"is for {files.kind}, and these items are {needed}")
    return Embedder(files)


def _name_faults(faults: Mapping[str, str]) -> None:
    if faults:
        note(f"Kept without a vector, {counted(len(faults), 'item')}:")
    for name, fault in list(faults.items())[:NAMED_FAULTS]:
        note(f"  {name!r} {fault}")
    if len(faults) > NAMED_FAULTS:
        note(f"  and {len(faults) - NAMED_FAULTS:,} more")
