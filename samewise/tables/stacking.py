"""Several tables as one list of items, with the settings that go with it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from samewise.formats.sourced_ids import SOURCE_FIELD, table_id
from samewise.formats.table import Cell, distinct_names, text_of
from samewise.run.fields import FIELD_SETTINGS, prior_fields
from samewise.run.settings import Settings
from samewise.tables.correspondence import Tables, columns_of, correspondence, joined
from samewise.tables.guessing.column import is_serial
from samewise.tables.same_columns import Group, written

_FEWEST_ALIKE = 5


@dataclass(frozen=True)
class Stack:
    items: list[dict[str, Cell]]
    settings: dict[str, Any]
    """To create the project with, or for added tables to change it by."""
    fields: dict[str, Group]
    """The columns behind each field."""


def stack(tables: Tables, given: Mapping[str, Any]) -> Stack:
    """`given` are the user's settings. They may call a field by its name in any of the tables."""
    wanted = Settings.parse(
        {name: given[name] for name in (*FIELD_SETTINGS, "same_columns") if name in given}
    )
    columns = columns_of(tables)
    groups = correspondence(tables, columns, wanted.same_columns)
    is_own_column = any(wanted.source_field in own for own in columns.values())
    source_field = SOURCE_FIELD if is_own_column else wanted.source_field or SOURCE_FIELD
    fields = named(groups, taken=[source_field])
    parts = named(parts_of(groups), taken=[source_field, *fields])
    items = [
        item
        for source, rows in tables.items()
        for item in items_of(source, rows, source_field, fields | parts)
    ]
    settings = {**given, **_by_field_names(wanted, fields, source_field)}
    settings["source_field"] = settings.get("source_field") or (source_field if items else None)
    settings["same_columns"] = [written(group, columns) for group in groups]
    if wanted.fields is None:
        ignored = [*parts, *uninformative(tables, fields), source_field]
        settings |= without_fields(Settings.parse(settings), items, ignored)
    if parts:
        settings["hidden_fields"] = list(dict.fromkeys([*settings.get("hidden_fields", ()), *parts]))
    return Stack(items, settings, fields)


def named(groups: Sequence[Group], taken: Iterable[str]) -> dict[str, Group]:
    """Each field is called as the first table that has it whole calls it."""
    reserved = list(dict.fromkeys(["id", *taken]))
    wholes = [min(group.values(), key=len) for group in groups]
    wanted = map(" ".join, wholes)
    return dict(zip(distinct_names([*reserved, *wanted])[len(reserved) :], groups, strict=True))


def parts_of(groups: Iterable[Group]) -> list[Group]:
    """The columns that were joined. They stay with their items for the exports, hidden and not compared."""
    found: dict[str, Group] = {}
    for source, parts in (entry for group in groups for entry in group.items() if len(entry[1]) > 1):
        for part in parts:
            found.setdefault(part, {})[source] = (part,)
    return list(found.values())


def items_of(
    source: str, rows: Sequence[Mapping[str, Cell]], source_field: str, fields: Mapping[str, Group]
) -> list[dict[str, Cell]]:
    own = [(name, group[source]) for name, group in fields.items() if source in group]
    return [
        {"id": table_id(source, str(row["id"])), source_field: source}
        | {name: joined(row, parts) for name, parts in own}
        for row in rows
    ]


def uninformative(tables: Tables, fields: Mapping[str, Group]) -> list[str]:
    """The fields that only number each table's rows, or only say which table a row is in."""
    found = []
    for name, group in fields.items():
        cells = [[text_of(joined(row, parts)) for row in tables[source]] for source, parts in group.items()]
        is_constant = all(len(own) >= _FEWEST_ALIKE and len(set(own)) == 1 for own in cells)
        # Numbers that start elsewhere in each table may be a key that the tables share.
        counts_rows = all(map(is_serial, cells)) and len({min(own, key=_by_size) for own in cells}) == 1
        if is_constant or counts_rows:
            found.append(name)
    return found


def without_fields(
    settings: Settings, items: Sequence[Mapping[str, Cell]], ignored: list[str]
) -> dict[str, Any]:
    """The change of settings, if any is needed, that keeps these fields from being compared."""
    compared = prior_fields(settings, items)
    kept = [name for name in compared if name not in ignored]
    return {} if kept == compared else {"fields": kept}


def _by_size(cell: str) -> tuple[int, str]:
    return len(cell), cell


def fields_by_column(fields: Mapping[str, Group]) -> dict[str, str]:
    """The field that a name means, be it the field's own or a column's in any of the tables."""
    field_of = {part: name for name, group in fields.items() for parts in group.values() for part in parts}
    return field_of | {name: name for name in fields}


def _by_field_names(wanted: Settings, fields: Mapping[str, Group], source_field: str) -> dict[str, Any]:
    field_of = fields_by_column(fields) | {source_field: source_field}
    changes: dict[str, Any] = {}
    for setting in FIELD_SETTINGS:
        if isinstance(names := getattr(wanted, setting), str):
            changes[setting] = field_of.get(names, names)
        elif names:
            changes[setting] = list(dict.fromkeys(field_of.get(name, name) for name in names))
    return changes
