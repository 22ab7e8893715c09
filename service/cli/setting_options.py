"""A flag for each project setting, made from the `Settings` model."""

import functools
import json
from collections.abc import Callable
from typing import Any, get_args, get_origin

import click

from samewise import Settings

Command = Callable[..., Any]


def setting_options(command: Command) -> Command:
    """Add the flags to a command, which receives those that were given as the dict `settings`."""

    @functools.wraps(command)
    def with_settings(*args: Any, **options: Any) -> Any:
        typed = {name: options.pop(f"setting_{name}") for name in Settings.model_fields}
        settings = {name: _read(name, text) for name, text in typed.items() if text is not None}
        return command(*args, settings=settings, **options)

    decorated: Command = with_settings
    for name, field in reversed(Settings.model_fields.items()):
        flag = "--" + name.replace("_", "-")
        decorated = click.option(flag, f"setting_{name}", metavar="VALUE", help=field.description)(decorated)
    return decorated


def _read(name: str, text: str) -> Any:
    """JSON where it is that; else `none`, a list with commas, or the text as it stands."""
    annotation = Settings.model_fields[name].annotation
    kinds = {get_origin(kind) or kind for kind in (annotation, *get_args(annotation))}
    if text.lower() in ("none", "null"):
        return None
    if annotation in (str, str | None):
        return text
    try:
        return json.loads(text, parse_constant=str)
    except ValueError:
        return [part.strip() for part in text.split(",")] if kinds & {list, tuple} else text
