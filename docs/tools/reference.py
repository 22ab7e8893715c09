"""Writes the reference pages that come from the code. `make reference` runs it."""

import inspect
import re
from collections import Counter
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

import click

from samewise import Settings
from service.cli import main

FOLDER = Path(__file__).parents[1] / "reference"
NOTICE = "<!-- Written by `make reference`. Change the code, not this file. -->"
MODULES = {"samewise": "library.md", "samewise.client": "api.md", "oracle_adapters": "adapters.md"}
# A flag that this many commands have is described once.
SHARED_FROM = 3
# Their methods are inherited, or only the runner calls them.
WITHOUT_MEMBERS = re.compile(r"SyncClient|\w+(Judge|Oracle|Transport)")
_LONG_TEXT = re.compile(r"='[^']{60,}'")


def commands_page() -> Iterator[str]:
    commands = dict(_commands(main, "samewise"))
    rows = {name: _flags(command) for name, command in commands.items()}
    uses = Counter(row for flags in rows.values() for row in flags)
    shared = sorted(row for row, count in uses.items() if count >= SHARED_FROM)
    yield "# Commands and flags"
    yield "What `--help` says of each command. [The command line](cli.md) has the rules behind them."
    for name, command in commands.items():
        usage = " ".join([name, *command.collect_usage_pieces(click.Context(command))])
        yield f"## {name}"
        # Older versions of click bracket an optional choice twice.
        yield f"`{usage.replace('[[', '[').replace(']]', ']')}`"
        yield _text(inspect.cleandoc(command.help or "").replace("\b", ""))
        if _takes_settings(command):
            yield "Each [setting](library.md#settings) is a flag too, such as `--budget`."
        if own := [row for row in rows[name] if row not in shared]:
            yield _table(("Flag", "Meaning"), own)
        if others := [row[0].split()[0].strip("`,") for row in rows[name] if row in shared]:
            yield f"[Shared flags](#shared-flags): {', '.join(f'`{flag}`' for flag in others)}."
    yield "## Shared flags"
    yield _table(("Flag", "Meaning"), shared)


def _commands(group: click.Group, prefix: str) -> Iterator[tuple[str, click.Command]]:
    context = click.Context(group)
    for name in group.list_commands(context):
        command = group.get_command(context, name)
        if isinstance(command, click.Group):
            yield from _commands(command, f"{prefix} {name}")
        elif command:
            yield f"{prefix} {name}", command


def _flags(command: click.Command) -> list[tuple[str, str]]:
    context = click.Context(command)
    options = [option for option in command.params if isinstance(option, click.Option) and not option.hidden]
    if _takes_settings(command):
        options = [option for option in options if _setting_of(option) not in Settings.model_fields]
    return [_flag(option, context) for option in options]


def _setting_of(parameter: click.Parameter) -> str:
    return max(parameter.opts, key=len).removeprefix("--").replace("-", "_")


def _takes_settings(command: click.Command) -> bool:
    return Settings.model_fields.keys() <= set(map(_setting_of, command.params))


def _flag(option: click.Option, context: click.Context) -> tuple[str, str]:
    names = ", ".join(sorted(option.opts, key=len, reverse=True) + option.secondary_opts)
    value = "" if option.is_flag else f" {option.make_metavar(context)}"
    notes = [_text(option.help or "")]
    if option.required:
        notes.append("Required.")
    if option.show_default is True and isinstance(option.default, str | int | float):
        notes.append(f"Default: {option.default}.")
    if option.envvar:
        notes.append(f"Also `{option.envvar}`.")
    return f"`{names}{value.removesuffix(' RANGE')}`", " ".join(notes)


def python_page() -> Iterator[str]:
    yield "# Python signatures"
    yield "Every public name, with its parameters and the start of its docstring."
    for module_name, page in MODULES.items():
        module = import_module(module_name)
        yield f"## {module_name}"
        yield f"[{page}]({page}) says how to use these."
        for name in module.__all__:
            value = getattr(module, name)
            yield f"### {name}"
            if name == "Settings":
                yield "Its fields are [the settings](library.md#settings)."
                continue
            yield f"`{_call(name, value)}`"
            yield _summary(value)
            listed = inspect.isclass(value) and not WITHOUT_MEMBERS.fullmatch(name)
            if listed and (members := list(_members(value))):
                yield _table(("Member", "Does"), members)


def _members(kind: type) -> Iterator[tuple[str, str]]:
    ours = [base for base in reversed(kind.__mro__) if base.__module__.partition(".")[0] in MODULES]
    for name, value in {name: value for base in ours for name, value in vars(base).items()}.items():
        if not name.startswith("_") and (inspect.isfunction(value) or isinstance(value, property)):
            yield f"`{_call(name, value)}`", _summary(value)


def _call(name: str, value: Any) -> str:
    """Without annotations, whose spelling differs between versions of Python and NumPy."""
    try:
        parameters = inspect.signature(value).parameters
    except (TypeError, ValueError):  # A property, or a class with a built-in constructor.
        return name
    plain = [each.replace(annotation=each.empty) for each in parameters.values() if each.name != "self"]
    signature = _LONG_TEXT.sub("=...", str(inspect.Signature(plain))).replace("PosixPath", "Path")
    return f"{'async ' * inspect.iscoroutinefunction(value)}{name}{signature}"


def _summary(value: Any) -> str:
    first = inspect.cleandoc(value.__doc__ or "").partition("\n\n")[0]
    made_up = inspect.isclass(value) and first.startswith(f"{value.__name__}(")
    return "" if made_up else _text(first)


def _text(text: str) -> str:
    """Keep what Markdown would take for a tag or for emphasis, outside code."""
    parts = text.split("`")
    parts[::2] = (part.replace("<", "&lt;").replace("*", r"\*") for part in parts[::2])
    return "`".join(parts)


def _table(heads: tuple[str, str], rows: list[tuple[str, str]]) -> str:
    cells = ([" ".join(cell.split()).replace("|", r"\|") for cell in row] for row in [heads, *rows])
    head, *lines = (f"| {' | '.join(row)} |" for row in cells)
    return "\n".join([head, "|---|---|", *lines])


def pages() -> dict[Path, str]:
    blocks = {"commands.md": commands_page(), "python.md": python_page()}
    return {FOLDER / name: "\n\n".join([*filter(None, each), NOTICE]) + "\n" for name, each in blocks.items()}


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")
