"""Ids that are distinct only within their source, as ours and Splink's are for several tables."""

from samewise.formats.table import Table

SOURCE_FIELD = "source"
SOURCE_NAME = "source_dataset"
_SEPARATOR = "-__-"  # Splink joins the two with this as well.


def table_id(source: str, own_id: str) -> str:
    """The id of an item from one of several tables."""
    return f"{source}:{own_id}"


def sourced_id(source: str, own_id: str) -> str:
    return f"{source}{_SEPARATOR}{own_id}" if source else own_id


def own_id_of(source: str, item_id: str) -> str:
    return item_id.removeprefix(source + _SEPARATOR)


def split_id(item_id: str) -> tuple[str, str]:
    """The source, which may be empty, and the id within it."""
    source, _, own_id = item_id.rpartition(_SEPARATOR)
    return source, own_id


def sources_of_pairs(table: Table) -> tuple[list[str], list[str]]:
    """The sources of the left and the right items in a table of answers; empty texts if it names none."""
    return table.optional(f"{SOURCE_NAME}_l"), table.optional(f"{SOURCE_NAME}_r")


def named_sources(table: Table) -> set[str]:
    return set().union(*sources_of_pairs(table)) - {""}
