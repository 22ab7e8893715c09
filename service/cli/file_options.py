"""The flags that every command shares for reading and writing users' files."""

import functools
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import click

from samewise.formats import MEDIA_TYPES, Cell, FileError, Items, ReadOptions, read_items, write_rows
from samewise.formats.reading import INPUT_FORMATS
from samewise.formats.values import SCALES
from samewise.formats.writers import output_format

Command = Callable[..., Any]

FILE = click.Path(exists=True, allow_dash=True, path_type=Path)

_FLAGS: dict[str, dict[str, Any]] = {
    "format": {"type": click.Choice(INPUT_FORMATS), "help": "Format, if the file's name misleads."},
    "encoding": {"metavar": "NAME", "help": "Text encoding, such as cp1250."},
    "delimiter": {"metavar": "CHAR", "help": "Separator of cells: one character, or 'tab'."},
    "header_row": {"type": click.IntRange(0), "metavar": "N", "help": "Row of the column names; 0 for none."},
    "sheet": {"metavar": "NAME", "help": "Sheet of a workbook, by name or number."},
    "id_column": {"metavar": "NAME", "help": "Column of the ids; '' numbers the rows.  [default: id]"},
    "left_column": {"metavar": "NAME", "help": "Column of one item's id.  [default: left]"},
    "right_column": {"metavar": "NAME", "help": "Column of the other item's id.  [default: right]"},
    "answer_column": {"metavar": "NAME", "help": "Column of the answers.  [default: value or answer]"},
    "scale": {"type": click.Choice(SCALES), "help": "Whether answers run from -1 to 1 or from 0 to 1."},
}
_COMMON = ("format", "encoding", "delimiter", "header_row", "sheet")
_BY_KIND = {
    "items": ("id_column",),
    "labels": ("id_column",),
    "answers": ("left_column", "right_column", "answer_column", "scale"),
}


@dataclass(frozen=True)
class Output:
    """Where and how a command writes its rows."""

    path: Path | None
    format: str
    guard_formulas: bool

    def write(self, columns: Sequence[str], rows: Iterable[Sequence[Cell]], grouped: bool = False) -> None:
        write_rows(self.path, columns, rows, self.format, self.guard_formulas, grouped)


@dataclass(frozen=True)
class Readings:
    """The flags for several files. A value holds for all of them, or as `SOURCE:VALUE` for one."""

    given: Mapping[str, Sequence[str]]

    def of(self, source: str | None = None, sources: Sequence[str] = ()) -> ReadOptions:
        chosen: dict[str, Any] = {}
        for option, values in self.given.items():
            shared = [value for value in values if not value.startswith(tuple(f"{s}:" for s in sources))]
            own = [value[len(f"{source}:") :] for value in values if value.startswith(f"{source}:")]
            for value in (shared + own)[-1:]:
                flag = click.Option([ReadOptions().flag(option)])
                chosen[option] = _FLAGS[option].get("type", click.STRING).convert(value, flag, None)
        return ReadOptions(**chosen)


def several_reader_options(command: Command) -> Command:
    """Add the flags for one or more files of items, and pass them on as `readings`."""
    options = _COMMON + _BY_KIND["items"]

    @functools.wraps(command)
    def gathered(*args: Any, **given: Any) -> Any:
        readings = Readings({option: given.pop(f"reading_{option}") for option in options})
        with _plain_errors():
            return command(*args, **given, readings=readings)

    for option in reversed(options):
        described = {"metavar": f"[{'|'.join(INPUT_FORMATS)}]", **_FLAGS[option], "type": str}
        click.option(ReadOptions().flag(option), f"reading_{option}", multiple=True, **described)(gathered)
    return gathered


def reader_options(
    kind: Literal["items", "answers", "labels"], prefix: str = ""
) -> Callable[[Command], Command]:
    """Add the flags for one file, and pass them on as `reading`, or `PREFIX_reading` for a second file."""
    parameter = f"{prefix}_reading" if prefix else "reading"
    options = _COMMON + _BY_KIND[kind]

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def gathered(*args: Any, **given: Any) -> Any:
            chosen = {option: given.pop(f"{parameter}_{option}") for option in options}
            with _plain_errors():
                return command(*args, **given, **{parameter: ReadOptions(**chosen, flag_prefix=prefix)})

        for option in reversed(options):
            flag = ReadOptions(flag_prefix=prefix).flag(option)
            click.option(flag, f"{parameter}_{option}", **_FLAGS[option])(gathered)
        return gathered

    return decorate


def writer_options(command: Command, default: str = "standard output", *, dir_okay: bool = False) -> Command:
    """Add the flags for a command's result, and pass them on as `output`."""

    @click.option(
        "-o",
        "--output",
        "path",
        type=click.Path(dir_okay=dir_okay, allow_dash=True, path_type=Path),
        help=f"File to write.  [default: {default}]",
    )
    @click.option(
        "--format", "file_format", type=click.Choice(list(MEDIA_TYPES)), help="[default: by suffix, else csv]"
    )
    @click.option("--no-formula-guard", is_flag=True, help="Put no ' before a CSV cell such as =1+1.")
    @functools.wraps(command)
    def gathered(
        *args: Any, path: Path | None, file_format: str | None, no_formula_guard: bool, **rest: Any
    ) -> Any:
        with _plain_errors():
            output = Output(path, file_format or output_format(path), not no_formula_guard)
            return command(*args, **rest, output=output)

    return gathered


def check_not_an_input(flag: str, target: Path | None, inputs: Iterable[Path | None]) -> None:
    """`samefile` also knows one file by two names, as on a disk that ignores case."""
    if target is None or not target.is_file():
        return
    for file in inputs:
        if file and file.is_file() and target.samefile(file):
            raise click.UsageError(f"The result would replace {file} itself: name another file with {flag}.")


@contextmanager
def _plain_errors() -> Iterator[None]:
    try:
        yield
    except FileError as error:
        raise click.ClickException(str(error)) from error


def load_items(file: Path, reading: ReadOptions) -> Items:
    found = read_items(file, reading)
    if found.had_results:
        click.echo(
            f"Note: cluster_id and confidence in {found.table.name} are taken for an earlier result, "
            "and left out. To keep them, rename either column.",
            err=True,
        )
    return found
