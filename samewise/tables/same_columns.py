"""The setting `same_columns`: lists of names, read as groups of columns and written from them.

A name stands for the column of that name in every table that has one. `SOURCE:NAME` stands for one table's
only, and `first+last` for several columns joined.
"""

import json
from collections.abc import Iterable, Mapping, Sequence

from samewise.errors import InputError, unknown
from samewise.formats.table import header_key

Columns = Mapping[str, Sequence[str]]
"""Each source's column names."""
Group = dict[str, tuple[str, ...]]
"""The columns that make up one field, by source. Several of one source are joined."""

_FIELD = "settings.same_columns"


def read_groups(given: Iterable[Sequence[str]], columns: Columns) -> list[Group]:
    groups: list[Group] = []
    taken: set[tuple[str, str]] = set()
    for names in given:
        group: Group = {}
        groups.append(group)
        for name in names:
            if not (found := columns_named(name, columns)):
                known = [column for own in columns.values() for column in own]
                ids = "; each table's ids are kept apart" if header_key(name) == "id" else ""
                raise InputError(unknown("column", name, [] if ids else known) + ids, _FIELD)
            for source, parts in found.items():
                if group.setdefault(source, parts) != parts:
                    cause = f"{'+'.join(group[source])!r} and {name!r} are both columns of {source!r}"
                    raise InputError(f"{cause}; join them with +, or write SOURCE:COLUMN", _FIELD)
        for source, part in ((source, part) for source, parts in group.items() for part in parts):
            if (source, part) in taken:
                cause = f"the column {part!r} of {source!r} is named twice"
                raise InputError(f"{cause}; write SOURCE:COLUMN for one table's only", _FIELD)
            taken.add((source, part))
    return groups


def columns_named(name: str, columns: Columns) -> Group:
    """Exact names come first, so that any column can be named, with a + or a colon in it too."""
    for exact in (True, False):
        wholes: Group = {source: (c,) for source, own in columns.items() if (c := _find(name, own, exact))}
        if wholes:
            return wholes
        for source, own in columns.items():
            if name.startswith(f"{source}:") and (parts := _parts(name[len(source) + 1 :], own, exact)):
                return {source: parts}
        if found := {source: parts for source, own in columns.items() if (parts := _parts(name, own, exact))}:
            return found
    return {}


def written(group: Group, columns: Columns) -> list[str]:
    """The shortest names that `read_groups` reads as this group. A whole column comes before joined ones."""
    names = []
    for source, parts in sorted(group.items(), key=lambda entry: len(entry[1]) > 1):
        name = "+".join(parts)
        names.append(name if columns_named(name, columns).items() <= group.items() else f"{source}:{name}")
    return list(dict.fromkeys(names))


def still_fitting(earlier: Iterable[list[str]], columns: Columns) -> list[list[str]]:
    """The groups whose columns are all still there. If others have come, lone ones may pair with those."""
    fitting = [names for names in earlier if all(columns_named(name, columns) for name in names)]
    named = (entry for names in fitting for name in names for entry in columns_named(name, columns).items())
    if len({(source, part) for source, parts in named for part in parts}) == sum(map(len, columns.values())):
        return fitting
    return [names for names in fitting if len(names) > 1]


def read_flag(text: str) -> list[list[str]]:
    """Read `Company=name,Tel=phone`."""
    groups = ([name.strip() for name in group.split("=")] for group in text.split(","))
    return [group for group in groups if group != [""]]


def as_flag(groups: list[list[str]]) -> str:
    plain = ",".join(map("=".join, groups))
    return plain if read_flag(plain) == groups else json.dumps(groups, ensure_ascii=False)


def _parts(name: str, own: Sequence[str], exact: bool) -> tuple[str, ...]:
    if whole := _find(name, own, exact):
        return (whole,)
    for at in (at for at, character in enumerate(name) if character == "+"):
        if (first := _find(name[:at], own, exact)) and (
            rest := _parts(name[at + 1 :], _less(own, first), exact)
        ):
            return first, *rest
    return ()


def _less(own: Sequence[str], taken: str) -> list[str]:
    return [column for column in own if column != taken]


def _find(name: str, own: Sequence[str], exact: bool) -> str | None:
    if exact:
        return name if name in own else None
    return next((column for column in own if header_key(column) == header_key(name)), None)
