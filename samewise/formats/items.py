"""Items, and their true clusters, from a table."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from samewise.formats.clustered import RESULT_COLUMNS, without_results
from samewise.formats.images import find_images, table_of_images
from samewise.formats.reading import read_table
from samewise.formats.source import AUTOMATIC, ReadOptions, Source, Upload
from samewise.formats.sourced_ids import SOURCE_FIELD, SOURCE_NAME, sourced_id, table_id
from samewise.formats.table import Cell, Table, distinct_names

_OTHER_ID_NAMES = ("unique_id", "record_id", "item_id")
_LABEL_NAMES = ("cluster", "cluster_id", "label", "class", "group", "entity", "entity_id", "truth")


@dataclass(frozen=True)
class Items:
    items: list[dict[str, Cell]]  # Each has a distinct "id", which is text.
    table: Table  # The same rows under the user's own column names.
    numbered: bool = False  # The ids are row numbers.
    images: dict[str, Path] = field(default_factory=dict)  # By item id, when a folder was read.
    had_results: bool = False  # It was an export, whose result columns are left out.


def read_items(source: Source, options: ReadOptions = AUTOMATIC) -> Items:
    if not isinstance(source, Upload) and Path(source).is_dir():
        images = find_images(Path(source))
        table = table_of_images(Path(source), images)
        return Items(items_of_table(table), table, images=images)
    whole = read_table(source, options, ["id", options.id_column, *RESULT_COLUMNS], may_be_lines=True)
    names_results = options.id_column and whole.find(options.id_column) in map(whole.find, RESULT_COLUMNS)
    table = whole if names_results else without_results(whole)
    items = items_of_table(table, options.id_column, _id_advice(options))
    numbered = _id_column(table, options.id_column) is None
    return Items(items, table, numbered, had_results=table is not whole)


def read_labels(
    source: Source, options: ReadOptions = AUTOMATIC, column: str | None = None
) -> dict[str, str]:
    """Each item's cluster by id, from `column` or else from the one with a usual name."""
    names = (column,) if column else _LABEL_NAMES
    table = read_table(source, options, ["id", options.id_column, *names])
    if options.header_row == 0 and not column and len(table.columns) == 2:
        table = replace(table, columns=["id", "cluster"])
    labels = table.filled_texts(table.require(*names)) if table.rows else []
    ids = _ids(table, _id_column(table, options.id_column), _id_advice(options))
    return dict(zip(ids, labels, strict=True))


def items_of_table(table: Table, id_name: str | None = None, advice: str = "") -> list[dict[str, Cell]]:
    """The id column becomes "id"."""
    id_column = _id_column(table, id_name)
    kept = [at for at in range(len(table.columns)) if at != id_column]
    names = distinct_names(["id", *(table.columns[at] for at in kept)])
    return [
        dict(zip(names, [item_id, *map(row.__getitem__, kept)], strict=True))
        for item_id, row in zip(_ids(table, id_column, advice), table.rows, strict=True)
    ]


def _id_advice(options: ReadOptions) -> str:
    flag = options.flag("id_column")
    return f"correct it, name another column with {flag}, or pass {flag} '' to number the rows"


def _id_column(table: Table, name: str | None) -> int | None:
    if name is None:
        column = table.find("id")
        return _other_id_column(table) if column is None else column
    return table.require(name) if name else None


def _other_id_column(table: Table) -> int | None:
    """Such a column serves only if it can: `item_id` may as well refer to something else."""
    column = table.find(*_OTHER_ID_NAMES)
    ids = set() if column is None else set(_splink_ids(table, column)) - {""}
    return column if len(ids) == len(table.rows) else None


def _splink_ids(table: Table, column: int) -> list[str]:
    ids, sources = table.texts(column), table.optional(SOURCE_NAME)
    is_stacked = len(set(ids)) < len(ids) and "" not in ids and len(set(sources)) > 1
    return list(map(sourced_id, sources, ids)) if is_stacked else ids


def _id_texts(table: Table, column: int) -> list[str]:
    """Where several sources each count from 1, the source is part of the id."""
    ids = _splink_ids(table, column)
    if len(set(ids)) == len(ids) or "" in ids:
        return ids
    sources = table.optional(SOURCE_FIELD)
    both = list(map(table_id, sources, ids))
    return both if "" not in sources and len(set(both)) == len(both) else ids


def _ids(table: Table, column: int | None, advice: str) -> list[str]:
    if column is None:
        return [str(number) for number in range(1, len(table.rows) + 1)]
    ids = _id_texts(table, column)
    first_rows: dict[str, int] = {}
    for row, item_id in enumerate(ids):
        if not item_id:
            raise table.error(f"the {table.columns[column]!r} cell is empty; {advice}", row)
        if first_rows.setdefault(item_id, row) != row:
            raise table.error(
                f"the id {item_id!r} is also on {table.place(first_rows[item_id])}; {advice}", row
            )
    return ids
