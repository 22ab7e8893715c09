"""The flags by which a command embeds its items, and what it does without them."""

import functools
from dataclasses import dataclass, replace
from pathlib import Path
from threading import Event
from typing import Any

import click

from samewise import InputError, Settings, embedding
from samewise.embedding import INSTALL, PRESETS, ModelUnavailableError
from samewise.embedding.recipe import Recipe, sentence_columns, text_columns, text_model
from samewise.errors import unknown
from samewise.formats.vectors import Vectors
from samewise.run.fields import FIELD_SETTINGS, prior_fields
from samewise.tables.stacking import fields_by_column
from service.cli.embedding.computing import compute, note
from service.cli.embedding.showing import showable
from service.cli.file_options import Command
from service.cli.several_files import Loaded

GAIN = "a small model that sees what is in the photos can sort them with far fewer answers"


@dataclass(frozen=True)
class Embedding:
    wanted: bool | None = None
    """None if the user did not say."""
    model: str | None = None
    columns: str | None = None

    def vectors(self, loaded: Loaded) -> Vectors | None:
        return compute(loaded.found, self.recipe(loaded)).vectors if self.wanted else loaded.vectors

    def for_upload(self, loaded: Loaded, *, unasked: bool = False) -> Loaded:
        """Also make the images fit for a browser. With `unasked`, photos are embedded where that can be."""
        found, undecided = loaded.found, self.is_undecided(loaded)
        if self.wanted or (undecided and unasked and found.images and not embedding.why_unavailable()):
            try:
                return embedded(loaded, self.recipe(loaded))
            except ModelUnavailableError as error:
                if self.wanted:
                    raise
                note(f"Note: {error} Going on without it.")
        elif undecided and embedding.is_wanted():
            _suggest(loaded)
        return replace(loaded, found=showable(found))

    def is_undecided(self, loaded: Loaded) -> bool:
        """Whether the user has neither said whether to embed, nor brought vectors or a saved model."""
        has_own = loaded.vectors is not None and loaded.recipe is None
        brought = has_own or loaded.settings.get("vector_fields") or loaded.settings.get("model")
        return self.wanted is None and not brought

    def recipe(self, loaded: Loaded) -> Recipe:
        found = loaded.found
        if found.images:
            if self.columns:
                raise click.UsageError("--embed-columns is for a table, not for a folder of images.")
            return Recipe(_full_name(self.model or "photos"))
        columns = self._chosen_columns(loaded) or text_columns(found.items, compared_fields(loaded))
        if not columns:
            raise InputError(
                "has no column of text to embed; name one with --embed-columns", found.table.name
            )
        return Recipe(_full_name(self.model or text_model(found.items, columns)), tuple(columns))

    def _chosen_columns(self, loaded: Loaded) -> list[str]:
        if not self.columns:
            return []
        field_of = {name: name for item in loaded.found.items for name in item}
        field_of |= fields_by_column(loaded.fields)
        chosen = [name.strip() for name in self.columns.split(",")]
        for name in chosen:
            if name not in field_of:
                raise InputError(unknown("column", name, field_of), "--embed-columns")
        return list(dict.fromkeys(map(field_of.__getitem__, chosen)))


def embedded(loaded: Loaded, recipe: Recipe, width: int = 0, stop: Event | None = None) -> Loaded:
    """With vectors, and with images that a browser can show."""
    vectors, faults = compute(loaded.found, recipe, width, stop)
    return replace(loaded, found=showable(loaded.found, broken=faults), vectors=vectors, recipe=recipe)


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
        has_own = rest["vector_source"].path or rest["vector_source"].columns
        if embed and has_own:
            raise click.UsageError("Give --embed or vectors of your own, not both.")
        if (embed or has_own) and (rest.get("setting_model") or "none").lower() != "none":
            raise click.UsageError(
                f"Give --model or {'--embed' if embed else 'vectors'}, not both: a saved model goes by the "
                "items' fields, and items with vectors are compared by those instead."
            )
        if embed:
            embedding.require_extra()
        return command(*args, **rest, embedding=Embedding(embed, embedder, embed_columns))

    return gathered


def compared_fields(loaded: Loaded) -> list[str]:
    """Not the source's name, nor the parts of a joined column."""
    given = {name: loaded.settings[name] for name in (*FIELD_SETTINGS, "model") if name in loaded.settings}
    return prior_fields(Settings.parse(given), loaded.found.items)


def _suggest(loaded: Loaded) -> None:
    installed = embedding.is_installed()
    if loaded.found.images:
        note(f"Tip: {GAIN}: {'pass --embed' if installed else INSTALL}.")
    elif columns := sentence_columns(loaded.found.items, compared_fields(loaded)):
        need = "" if installed else f" First {INSTALL}."
        note(f"Tip: {columns[0]!r} holds sentences. To group them by meaning, pass --embed.{need}")


def _full_name(model: str) -> str:
    """A name that means the same later, and from another folder."""
    if model in PRESETS:
        return PRESETS[model].repository
    return str(Path(model).resolve()) if Path(model).is_dir() else model
