"""A pandas or Polars DataFrame as items. Neither library is imported."""

from typing import Any

from samewise.formats.clustered import without_results
from samewise.formats.items import items_of_table
from samewise.formats.table import Cell, Table, cell_of, distinct_names


def is_frame(value: object) -> bool:
    return hasattr(value, "columns") and (hasattr(value, "itertuples") or hasattr(value, "iter_rows"))


def items_of_frame(frame: Any) -> list[dict[str, Cell]]:
    """Ids come from an "id" column, else from a pandas index, else from row numbers counted from 1."""
    names = [str(name) for name in frame.columns]
    if hasattr(frame, "iter_rows"):
        values = frame.iter_rows()
    else:
        indexed = not any(name.casefold() == "id" for name in names)
        names = ["id", *names] if indexed else names
        values = frame.astype(object).where(frame.notna(), None).itertuples(index=indexed, name=None)
    rows = [
        [cell_of(value.tolist() if hasattr(value, "tolist") else value) for value in row] for row in values
    ]
    table = Table("DataFrame", distinct_names(names), rows, range(1, len(rows) + 1))
    return items_of_table(without_results(table), advice='give it an "id" column of distinct values')
