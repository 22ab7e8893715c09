"""Ids for the rows of a file that is added to a project and has no ids of its own."""

from samewise.formats import Cell, Items


def numbered_after(found: Items, id_column: str | None, count: int) -> list[dict[str, Cell]]:
    """Row numbers go on from the `count` items that are there. A file's own ids stay as they are."""
    if id_column or (id_column is None and found.table.find("id") is not None):
        return found.items
    return [{**item, "id": str(count + row)} for row, item in enumerate(found.items, start=1)]
