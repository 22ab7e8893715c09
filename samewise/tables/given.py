"""A mapping from each source's name to its items, as Python callers give it."""

import reprlib
from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from samewise.errors import InputError
from samewise.formats.frames import is_frame, items_of_frame
from samewise.formats.source import FileError
from samewise.run.checks import Item, check_items
from samewise.run.settings import Settings
from samewise.tables.appending import NewTable, append


def tables_of(given: Mapping[Any, Any]) -> dict[str, list[Item]]:
    """Ids may be whole numbers here, and rows that have none are numbered from 1."""
    tables = {}
    for source, items in given.items():
        if not isinstance(source, str) or not source:
            raise InputError(f"a source's name must be text, not {reprlib.repr(source)}", "items")
        try:
            tables[source] = check_items(items_of_frame(items) if is_frame(items) else _with_ids(items))
        except FileError as error:
            raise InputError(str(error), f"items[{source!r}]") from None
        except InputError as error:
            place = (error.field or "").removeprefix("items")
            raise InputError(error.reason, f"items[{source!r}]{place}") from None
    return tables


def appended(
    earlier: list[Item], settings: Settings, given: Mapping[Any, Any], vectors: Any
) -> tuple[list[Item], ArrayLike | None, dict[str, Any]]:
    """Return more tables' items, their vectors, and the settings that must change with them."""
    tables, items, changes = tables_of(given), list[Item](), dict[str, Any]()
    for source, rows in tables.items():
        added = append(earlier + items, settings.changed(changes), NewTable(source, rows, is_source=True))
        items += added.items
        changes |= added.settings
    return items, stacked_vectors(vectors, tables), changes


def stacked_vectors(vectors: Any, tables: Mapping[str, list[Item]]) -> ArrayLike | None:
    """Vectors come for all the tables in their order, or in a mapping like theirs."""
    if not isinstance(vectors, Mapping):
        return vectors  # type: ignore[no-any-return]
    try:
        if all(len(vectors[source]) == len(rows) for source, rows in tables.items()):
            return np.concatenate([vectors[source] for source in tables])
    except (KeyError, TypeError, ValueError):
        pass
    raise InputError("must have a row for each item of each source, all of one length", "vectors")


def _with_ids(items: Any) -> Any:
    if isinstance(items, str | bytes | Mapping) or not isinstance(items, Iterable):
        return items  # For `check_items` to refuse.
    rows = [row if isinstance(row, Mapping) else {"id": row} for row in items]
    if not any("id" in row for row in rows):
        return [{"id": str(number), **row} for number, row in enumerate(rows, 1)]
    return [{**row, "id": str(row["id"])} if isinstance(row.get("id"), Integral) else row for row in rows]
