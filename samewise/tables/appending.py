"""One more table for items that are there already, and that therefore cannot change."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from samewise.formats.sourced_ids import SOURCE_FIELD, table_id
from samewise.formats.table import Cell, distinct_names, text_of
from samewise.run.fields import prior_fields
from samewise.run.settings import Settings
from samewise.tables.correspondence import Row, columns_of, correspondence
from samewise.tables.same_columns import Group, columns_named
from samewise.tables.stacking import Stack, items_of, named, parts_of, uninformative

EARLIER = "project"
"""The source name by which `same_columns` means the items that are there."""


@dataclass(frozen=True)
class NewTable:
    source: str
    rows: Sequence[Row]
    numbered: bool = False
    """Its ids are row numbers, which go on from those that are there."""
    is_source: bool = False
    """The user named it as a source, so it is one even if its columns are the project's."""


def append(
    earlier: Sequence[Row], settings: Settings, table: NewTable, given: list[list[str]] | None = None
) -> Stack:
    """Return the new items under the earlier ones' field names, and the settings that must change."""
    source, old = table.source, distinct_names([table.source, EARLIER])[1]
    tables = {old: earlier, source: table.rows}
    columns = columns_of(tables)
    may_be_more_rows = settings.same_columns is None and not table.is_source and not given
    if may_be_more_rows and (not earlier or {*columns[source]} <= {*columns[old]}):
        return _more_rows(earlier, table)
    source_field = settings.source_field or distinct_names([*columns[old], SOURCE_FIELD])[-1]
    kept = kept_for_exports(settings)
    columns[old] = [name for name in columns[old] if name != source_field and name not in kept]
    remembered = _remembered(settings, columns, old, source) if given is None else given
    groups = [group for group in correspondence(tables, columns, remembered) if source in group]
    if may_be_more_rows and all(group.get(old, group[source]) == group[source] for group in groups):
        return _more_rows(earlier, table)

    split = [group for group in groups if len(group.get(old, ())) > 1]
    fields = {group[old][0]: group for group in groups if len(group.get(old, ())) == 1}
    new = named([group for group in groups if old not in group], [source_field, *columns[old], *kept])
    originals = parts_of({source: group[source]} for group in groups)
    originals += [{source: group[source]} for group in split if len(group[source]) == 1]
    parts = named(originals, [source_field, *columns[old], *new])
    items = items_of(source, table.rows, source_field, fields | new | parts)
    for group in split:
        for item, row in zip(items, table.rows, strict=True):
            whole = " ".join(text_of(row.get(name)) for name in group[source])
            item.update(zip(group[old], _split(whole, len(group[old])), strict=True))
    for item, item_id in zip(items, _ids(earlier, table, source_field, may_be_more_rows), strict=True):
        item["id"] = item_id

    changes: dict[str, Any] = {"source_field": source_field, "same_columns": _recorded(settings, groups, old)}
    ignored = [*parts, *uninformative(tables, new)]
    if ignored or (settings.fields and new):
        compared = [*prior_fields(settings, earlier), *(new if settings.fields != [] else ())]
        changes["fields"] = [name for name in compared if name not in ignored]
    changes["hidden_fields"] = list(dict.fromkeys([*settings.hidden_fields, *parts]))
    described = fields | {"+".join(group[old]): group for group in split} | new
    return Stack(items, changes if items else {}, described)


def _more_rows(earlier: Sequence[Row], table: NewTable) -> Stack:
    numbers = enumerate(table.rows, len(earlier) + 1)
    return Stack([{**row, "id": str(at) if table.numbered else row["id"]} for at, row in numbers], {}, {})


def kept_for_exports(settings: Settings) -> list[str]:
    """The fields that hold the parts of a joined one."""
    if settings.same_columns is None or settings.fields is None:
        return []
    names = {group[0] for group in settings.same_columns}
    return [name for name in settings.hidden_fields if name not in settings.fields and name not in names]


def _remembered(
    settings: Settings, columns: dict[str, list[str]], old: str, source: str
) -> list[list[str]] | None:
    """A table that is laid out like an earlier one is read as that was."""
    groups, covered = [], list[str]()
    for names in settings.same_columns or ():
        field = next(filter(columns[old].__contains__, (names[0], names[0].partition(":")[2])), None)
        found = next(filter(None, (columns_named(name, {source: columns[source]}) for name in names)), None)
        if field and found:
            groups.append([f"{old}:{field}", f"{source}:{'+'.join(found[source])}"])
            covered += found[source]
    is_whole = sorted(covered) == sorted(columns[source]) and len({group[0] for group in groups}) == len(
        groups
    )
    return groups if is_whole else None


def _recorded(settings: Settings, groups: list[Group], old: str) -> list[list[str]]:
    by_first = {names[0]: names for names in settings.same_columns or ()}
    for group in groups:
        names = ["+".join(parts) for _, parts in sorted(group.items(), key=lambda entry: entry[0] != old)]
        by_first[names[0]] = list(dict.fromkeys([*by_first.get(names[0], ()), *names]))
    return list(by_first.values())


def _ids(earlier: Sequence[Row], table: NewTable, source_field: str, may_keep: bool) -> list[str]:
    """`SOURCE:ID`. In a project of plain ids, a table keeps its own unless one of them is taken."""
    siblings = [str(item["id"]) for item in earlier if item.get(source_field) == table.source]
    numbers = enumerate(table.rows, len(siblings) + 1)
    own = [str(at if table.numbered else row["id"]) for at, row in numbers]
    if siblings:
        is_plain = not siblings[0].startswith(table_id(table.source, ""))
    else:
        is_plain = may_keep and {item["id"] for item in earlier}.isdisjoint(own)
    return own if is_plain else [table_id(table.source, each) for each in own]


def _split(whole: str, count: int) -> list[Cell]:
    """Part a value at its commas if that fits, or else give each later part one of its last words."""
    pieces = [piece.strip() for piece in whole.split(",")]
    if len(pieces) != count:
        *pieces, last = whole.rsplit(None, count - 1) or [""]
        pieces += [*[""] * (count - 1 - len(pieces)), last]
    return list(pieces)
