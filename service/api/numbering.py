"""Ids for the rows of a file that is added to a project and has no ids of its own."""

from samewise.formats import Cell, Items


def numbered_after(found: Items, count: int) -> list[dict[str, Cell]]:
    """Row numbers go on from the `count` items that are there. A file's own ids stay as they are."""
    if not found.numbered:
        return found.items
    return [{**item, "id": str(count + row)} for row, item in enumerate(found.items, start=1)]
