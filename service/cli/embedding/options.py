"""The flags by which a command embeds its items, and what it does without them."""

import functools
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import click

from samewise import InputError, Settings, embedding
from samewise.embedding import INSTALL, PRESETS, ModelUnavailableError
from samewise.embedding.recipe import Recipe, sentence_columns, text_columns, text_model
from samewise.errors import unknown
from samewise.formats import Items
from samewise.formats.vectors import Vectors
from samewise.run.fields import prior_fields
from service.cli.embedding.computing import compute, note
from service.cli.embedding.showing import showable
from service.cli.file_options import Command

GAIN = "a small model that sees what is in the photos can sort them with far fewer answers"
_FIELD_SETTINGS = ("fields", "image_field", "source_field", "start_field")


class Prepared(NamedTuple):
    found: Items
    vectors: Vectors | None
    recipe: Recipe | None = None


@dataclass(frozen=True)
class Embedding:
    wanted: bool | None
    """None if the user did not say."""
    model: str | None = None
    columns: str | None = None

    def vectors(self, found: Items, given: Vectors | None, settings: Mapping[str, Any]) -> Vectors | None:
        return compute(found, self.recipe(found, settings)).vectors if self.wanted else given

    def for_upload(
        self, found: Items, given: Vectors | None, settings: Mapping[str, Any], *, unasked: bool = False
    ) -> Prepared:
        """Also make the images fit for a browser. With `unasked`, photos are embedded where that can be."""
        undecided = self.wanted is None and given is None and not settings.get("vector_fields")
        if self.wanted or (undecided and unasked and found.images and not embedding.why_unavailable()):
            recipe = self.recipe(found, settings)
            try:
                vectors, faults = compute(found, recipe)
                return Prepared(showable(found, broken=faults), vectors, recipe)
            except ModelUnavailableError as error:
                if self.wanted:
                    raise
                note(f"Note: {error} Going on without it.")
        elif undecided and embedding.is_wanted():
            _suggest(found, settings)
        return Prepared(showable(found), given)

    def recipe(self, found: Items, settings: Mapping[str, Any]) -> Recipe:
        if found.images:
            if self.columns:
                raise click.UsageError("--embed-columns is for a table, not for a folder of images.")
            return Recipe(_full_name(self.model or "photos"))
        columns = self._chosen_columns(found) or text_columns(found.items, _fields(found, settings))
        if not columns:
            raise InputError(
                "has no column of text to embed; name one with --embed-columns", found.table.name
            )
        return Recipe(_full_name(self.model or text_model(found.items, columns)), tuple(columns))

    def _chosen_columns(self, found: Items) -> list[str]:
        chosen = [name.strip() for name in self.columns.split(",")] if self.columns else []
        known = {name for item in found.items for name in item} if chosen else set()
        for name in chosen:
            if name not in known:
                raise InputError(unknown("column", name, known), "--embed-columns")
        return chosen


def model_options(command: Command) -> Command:
    presets = ", ".join(PRESETS)
    model = click.option(
        "--embedder",
        metavar="NAME_OR_FOLDER",
        help=f"{presets}, a model on the Hugging Face hub, or a folder.",
    )
    columns = click.option(
        "--embed-columns", metavar="NAMES", help="The columns to embed.  [default: the text]"
    )
    return model(columns(command))


def embedding_options(command: Command) -> Command:
    """Add --embed, --embedder and --embed-columns, as `embedding`. It goes below `vector_options`."""

    @click.option("--embed/--no-embed", default=None, help="Give photos or sentences vectors from a model.")
    @model_options
    @functools.wraps(command)
    def gathered(
        *args: Any, embed: bool | None, embedder: str | None, embed_columns: str | None, **rest: Any
    ) -> Any:
        if (embedder or embed_columns) and embed is None:
            embed = True
        if embed and (rest["vector_source"].path or rest["vector_source"].columns):
            raise click.UsageError("Give --embed or vectors of your own, not both.")
        if embed:
            embedding.require_extra()
        return command(*args, **rest, embedding=Embedding(embed, embedder, embed_columns))

    return gathered


def _suggest(found: Items, settings: Mapping[str, Any]) -> None:
    installed = embedding.is_installed()
    if found.images:
        note(f"Tip: {GAIN}: {'pass --embed' if installed else INSTALL}.")
    elif columns := sentence_columns(found.items, _fields(found, settings)):
        need = "" if installed else f" First {INSTALL}."
        note(f"Tip: {columns[0]!r} holds sentences. To group them by meaning, pass --embed.{need}")


def _fields(found: Items, settings: Mapping[str, Any]) -> list[str]:
    chosen = Settings.parse({name: settings[name] for name in _FIELD_SETTINGS if name in settings})
    return prior_fields(chosen, found.items)


def _full_name(model: str) -> str:
    """A name that means the same later, and from another folder."""
    if model in PRESETS:
        return PRESETS[model].repository
    return str(Path(model).resolve()) if Path(model).is_dir() else model
