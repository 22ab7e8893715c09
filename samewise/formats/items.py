"""Items, and their true clusters, from a table."""

from dataclasses import dataclass, field
from pathlib import Path

from samewise.formats.clustered import without_results
from samewise.formats.reading import read_table
from samewise.formats.source import AUTOMATIC, ReadOptions, Source
from samewise.formats.table import Cell, Table, distinct_names

_LABEL_NAMES = ("cluster", "cluster_id", "label", "class", "group", "entity", "entity_id", "truth")


@dataclass(frozen=True)
class Items:
    items: list[dict[str, Cell]]  # Each has a distinct "id", which is text.
    table: Table  # The same rows under the user's own column names.
    images: dict[str, Path] = field(default_factory=dict)  # By item id, when a folder was read.


def read_items(source: Source, options: ReadOptions = AUTOMATIC) -> Items:
    table = read_table(source, options, ["id", options.id_column])
    return Items(items_of_table(table, options), table)


def read_labels(
    source: Source, options: ReadOptions = AUTOMATIC, column: str | None = None
) -> dict[str, str]:
    """Each item's cluster by id, from `column` or else from the one with a usual name."""
    names = (column,) if column else _LABEL_NAMES
    table = read_table(source, options, ["id", options.id_column, *names])
    if options.header_row == 0 and not column and len(table.columns) == 2:
        return dict(zip(_ids(table, 0, options), table.filled_texts(1), strict=True))
    labels = table.filled_texts(table.require(*names)) if table.rows else []
    return dict(zip(_ids(table, _id_column(table, options), options), labels, strict=True))


def items_of_table(table: Table, options: ReadOptions = AUTOMATIC) -> list[dict[str, Cell]]:
    """The id column becomes "id". The result columns of an earlier export are no part of an item."""
    id_column = _id_column(table, options)
    kept = [at for at in range(len(without_results(table.columns))) if at != id_column]
    names = distinct_names(["id", *(table.columns[at] for at in kept)])
    return [
        dict(zip(names, [item_id, *(row[at] for at in kept)], strict=True))
        for item_id, row in zip(_ids(table, id_column, options), table.rows, strict=True)
    ]


def _id_column(table: Table, options: ReadOptions) -> int | None:
    if options.id_column == "":
        return None
    return table.require(options.id_column) if options.id_column else table.find("id")


def _ids(table: Table, column: int | None, options: ReadOptions) -> list[str]:
    if column is None:
        return [str(number) for number in range(1, len(table.rows) + 1)]
    ids = table.texts(column)
    flag = options.flag("id_column")
    advice = f"name another column with {flag}, or pass {flag} '' to number the rows"
    first_rows: dict[str, int] = {}
    for row, item_id in enumerate(ids):
        if not item_id:
            raise table.error(f"the {table.columns[column]!r} cell is empty; fill it in, {advice}", row)
        if first_rows.setdefault(item_id, row) != row:
            earlier = table.place(first_rows[item_id])
            raise table.error(f"the id {item_id!r} is also on {earlier}; make ids distinct, {advice}", row)
    return ids
