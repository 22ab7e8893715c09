"""Which columns of several tables make up each field: as the user says, and else as they seem to."""

import random
from collections.abc import Mapping, Sequence

from samewise.formats.table import Cell, text_of
from samewise.tables.guessing.column import Column
from samewise.tables.guessing.matching import Match, match_columns, of_equal_names
from samewise.tables.guessing.row_pairs import likely_duplicates
from samewise.tables.guessing.words import plain
from samewise.tables.same_columns import Columns, Group, read_groups

Row = Mapping[str, Cell]
Tables = Mapping[str, Sequence[Row]]
"""Each source's rows. Every row has an "id"."""

# The guess reads this much of a table at most.
_CELLS, _CHARACTERS = 300_000, 200


def columns_of(tables: Tables) -> dict[str, list[str]]:
    names = {source: {name: None for row in rows for name in row} for source, rows in tables.items()}
    return {source: [name for name in own if name != "id"] for source, own in names.items()}


def joined(row: Row, parts: Sequence[str]) -> Cell:
    if len(parts) == 1:
        return row.get(parts[0])
    return " ".join(text for part in parts if (text := text_of(row.get(part)).strip()))


def correspondence(tables: Tables, columns: Columns, given: Sequence[Sequence[str]] | None) -> list[Group]:
    """Put every column in one group. Those that `given` leaves out are guessed at, unless it is empty."""
    groups = read_groups(given or (), columns)
    # One name on its own says that nothing else belongs with it.
    closed = [group for group, names in zip(groups, given or (), strict=True) if len(names) == 1]
    named = {(source, part) for group in groups for source, parts in group.items() for part in parts}
    samples = {source: _sample(rows, len(columns[source])) for source, rows in tables.items()}
    for source, own in columns.items():
        free = [name for name in own if (source, name) not in named]
        lacking = [group for group in groups if source not in group and group not in closed]
        found = _guess(samples, columns, lacking, source, free, given != []) if free and lacking else []
        for match in found:
            parts = [lacking[at] for at in match.left]
            whole = {s: tuple(name for part in parts for name in part.get(s, ())) for s in columns}
            whole[source] = tuple(free[at] for at in match.right)
            groups = [group for group in groups if group not in parts] + [
                {s: p for s, p in whole.items() if p}
            ]
        matched = {at for match in found for at in match.right}
        groups += [{source: (name,)} for at, name in enumerate(free) if at not in matched]
    order = {pair: at for at, pair in enumerate((s, name) for s, own in columns.items() for name in own)}
    groups = [{source: group[source] for source in columns if source in group} for group in groups if group]
    return sorted(groups, key=lambda group: min(order[source, parts[0]] for source, parts in group.items()))


def _sample(rows: Sequence[Row], width: int) -> Sequence[Row]:
    most = _CELLS // max(width, 1)
    return rows if len(rows) <= most else random.Random(0).sample(rows, most)


def _guess(
    samples: Tables, columns: Columns, groups: list[Group], source: str, free: list[str], by_values: bool
) -> list[Match]:
    others = {other: rows for other, rows in samples.items() if any(other in group for group in groups)}
    left = [_column(others, group) for group in groups]
    own = {name: _column({source: samples[source]}, {source: (name,)}) for name in columns[source]}
    right = [own[name] for name in free]
    if not by_values:
        return of_equal_names(left, right, [])
    # The columns that are settled still help to find the rows that are the same.
    settled = [
        _column(others, {other: (name,)})
        for other in others
        for name in columns[other]
        if not any(name in group.get(other, ()) for group in groups)
    ]
    return match_columns(left, right, likely_duplicates(left + settled, list(own.values())))


def _column(tables: Tables, group: Group) -> Column:
    cells: list[str] = []
    for source, rows in tables.items():
        parts = group.get(source, ())
        cells += [plain(text_of(joined(row, parts))[:_CHARACTERS].strip()) if parts else "" for row in rows]
    return Column(list(dict.fromkeys(" ".join(parts) for parts in group.values())), cells)
