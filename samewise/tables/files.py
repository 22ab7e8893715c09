"""Several files that were read, as if they had been one."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import Any

import numpy as np

from samewise.formats import FileError, Items
from samewise.formats.sourced_ids import table_id
from samewise.formats.table import Cell, Table, distinct_names
from samewise.formats.vectors import Vectors
from samewise.run.settings import Settings
from samewise.tables.appending import NewTable
from samewise.tables.correspondence import Row
from samewise.tables.sources import with_own_id
from samewise.tables.stacking import Stack, stack


def source_names(file_names: Iterable[str]) -> list[str]:
    """Each file's stem. Equal ones are numbered: `data`, `data_2`."""
    stems = (PurePath(name).stem.encode(errors="replace").decode() for name in file_names)
    return distinct_names(stem or "table" for stem in stems)


def stack_files(files: Mapping[str, Items], settings: Mapping[str, Any]) -> tuple[Items, Stack]:
    """The table of the result has each row's source and its own id."""
    stacked = stack({source: _rows(source, found) for source, found in files.items()}, settings)
    final = Settings.parse(stacked.settings)
    columns = list({"id": None} | {name: None for item in stacked.items for name in item})
    rows = [list(map(with_own_id(item, final).get, columns)) for item in stacked.items]
    name = " + ".join(found.table.name for found in files.values())
    images = {
        table_id(source, at): path for source, found in files.items() for at, path in found.images.items()
    }
    numbered = any(found.numbered for found in files.values())
    return Items(
        stacked.items, Table(name, columns, rows, range(1, len(rows) + 1)), numbered, images
    ), stacked


def new_table(found: Items, file_name: str, source: str | None) -> NewTable:
    return NewTable(source or source_names([file_name])[0], found.items, found.numbered, source is not None)


def as_added(found: Items, items: list[dict[str, Cell]]) -> Items:
    """A file's rows as they join a project. An image goes by its item's id, and so replaces no other."""
    if not found.images:
        return replace(found, items=items)
    images = {
        str(new["id"]): found.images[str(old["id"])] for old, new in zip(found.items, items, strict=True)
    }
    return replace(found, items=[{**item, "image": item["id"]} for item in items], images=images)


def stack_vectors(files: Sequence[tuple[Items, Vectors | None]]) -> Vectors | None:
    widths = [0 if vectors is None else vectors.shape[1] for _, vectors in files]
    for (found, _), width in zip(files, widths, strict=True):
        if width != widths[0]:
            raise FileError(
                found.table.name, f"has vectors of {width} numbers, but the first file of {widths[0]}"
            )
    return np.concatenate([vectors for _, vectors in files if vectors is not None]) if widths[0] else None


def _rows(source: str, found: Items) -> Sequence[Row]:
    """Two folders may each hold a 1.jpg."""
    if not found.images:
        return found.items
    return [{**item, "image": table_id(source, str(item["id"]))} for item in found.items]
