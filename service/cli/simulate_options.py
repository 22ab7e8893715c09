"""The values of `samewise simulate`'s flags: lists, settings and simulated oracles."""

import json
import math
from collections.abc import Callable, Sequence
from typing import Any

import click

from samewise.simulation.noise import NOISE_KINDS

Callback = Callable[[click.Context, click.Parameter, Sequence[str]], Any]


class _Share(click.FloatRange):
    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        number = super().convert(value, param, ctx)
        if math.isnan(number):  # It compares as neither too small nor too large.
            self.fail(f"{value!r} is not a number.", param, ctx)
        return number


SHARE, NOISE_KIND = _Share(0, 1), click.Choice(NOISE_KINDS)
_ORACLE_FIELDS: dict[str, Any] = {
    "cost": click.FloatRange(0),
    "cap": click.FloatRange(0),
    "noise": SHARE,
    "kind": NOISE_KIND,
    "confuses": click.IntRange(0),
    "repeats": click.BOOL,
}
# Settings that the command fills in from flags of its own.
_OWN_FLAGS = {"strategy": "--strategy", "oracles": "--oracle", "seed": "--seed", "noise": "--noise"}


def listing(kind: Any) -> Callback:
    """Read a flag that may be repeated, or hold several values with commas."""

    def read(context: click.Context, flag: click.Parameter, given: Sequence[str]) -> list[Any]:
        values = [kind.convert(part.strip(), flag, context) for text in given for part in text.split(",")]
        return list(dict.fromkeys(values))

    return read


def read_sweeps(_: click.Context, flag: click.Parameter, given: Sequence[str]) -> dict[str, list[Any]]:
    """Read NAME=VALUE[,VALUE...]. A JSON list or object is one value."""
    sweeps: dict[str, list[Any]] = {}
    for text in given:
        name, equals, values = text.partition("=")
        name = name.strip().replace("-", "_")
        if not equals or name in _OWN_FLAGS:
            raise click.BadParameter(f"use {_OWN_FLAGS[name]}" if equals else f"{text!r} is not NAME=VALUE")
        parts = [values] if values.startswith(("[", "{")) else values.split(",")
        sweeps.setdefault(name, []).extend(_value(part.strip()) for part in parts)
    return sweeps


def read_oracles(
    context: click.Context, flag: click.Parameter, given: Sequence[str]
) -> dict[str, dict[str, Any]]:
    """Read NAME:FIELD=VALUE[,FIELD=VALUE...]."""
    oracles: dict[str, dict[str, Any]] = {}
    for text in given:
        name, _, parts = text.partition(":")
        if name in oracles:
            raise click.BadParameter(f"the oracle {name!r} is given twice")
        oracles[name] = {}
        for part in filter(None, parts.split(",")):
            field, _, value = (piece.strip() for piece in part.partition("="))
            if field not in _ORACLE_FIELDS:
                raise click.BadParameter(f"{field!r} is none of {', '.join(_ORACLE_FIELDS)}")
            oracles[name][field] = _ORACLE_FIELDS[field].convert(value, flag, context)
    return oracles


def _value(text: str) -> Any:
    try:
        return None if text.lower() == "none" else json.loads(text, parse_constant=str)
    except ValueError:
        return text
