"""Counts in words, and the API's replies as aligned text."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import click


def counted(amount: int, noun: str) -> str:
    return f"{amount:,} {noun}{'' if amount == 1 else 's'}"


def print_fields(record: Mapping[str, Any]) -> None:
    _print_rows([(name, value) for name, value in record.items() if value not in (None, {})])


def print_records(records: Iterable[Mapping[str, Any]], columns: Sequence[str]) -> None:
    _print_rows([columns, *([record[name] for name in columns] for record in records)])


def _print_rows(rows: Sequence[Sequence[object]]) -> None:
    cells = [[_shown(value) for value in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        click.echo("  ".join(map(str.ljust, row, widths)).rstrip())


def _shown(value: object) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{name} {_shown(part)}" for name, part in value.items())
    if isinstance(value, float):
        return str(round(value, 6))
    text = "-" if value is None else str(value)
    return text if text.isprintable() else repr(text)  # a name must not steer the terminal
