"""A flag for each project setting, made from the `Settings` model."""

import functools
import json
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import click
from pydantic import TypeAdapter, ValidationError

from samewise import Settings
from samewise.run.saved_model import read_model
from samewise.tables.same_columns import read_flag

Command = Callable[..., Any]


def setting_options(command: Command) -> Command:
    """Add the flags to a command, which receives those that were given as the dict `settings`."""

    @functools.wraps(command)
    def with_settings(*args: Any, **options: Any) -> Any:
        typed = {name: options.pop(f"setting_{name}") for name in Settings.model_fields}
        settings = {name: read_setting(name, text) for name, text in typed.items() if text is not None}
        return command(*args, settings=settings, **options)

    decorated: Command = with_settings
    for name, field in reversed(Settings.model_fields.items()):
        flag = "--" + name.replace("_", "-")
        metavar = "FILE" if name == "model" else "VALUE"
        decorated = click.option(flag, f"setting_{name}", metavar=metavar, help=field.description)(decorated)
    return decorated


def read_setting(name: str, text: str) -> Any:
    """The first reading that suits the setting: JSON, the text as it stands, or a list with commas."""
    if name == "model":
        return None if text.lower() == "none" else read_model(text)
    readings: list[Any] = [text, [part.strip() for part in text.split(",") if part.strip()]]
    if name == "same_columns":
        readings = [read_flag(text)]
    with suppress(ValueError):
        readings.insert(0, None if text.lower() == "none" else json.loads(text, parse_constant=str))
    kind: Any = Settings.model_fields[name].annotation
    setting = TypeAdapter(kind)
    for reading in readings:
        with suppress(ValidationError):
            setting.validate_python(reading)
            return reading
    return readings[0]  # for `Settings` to say what is wrong with it
