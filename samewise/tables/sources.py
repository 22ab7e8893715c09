"""An item's source: in its id, in a field, and in a column of the user's that may name it."""

import re
from collections.abc import Mapping, Sequence

from samewise.formats.sourced_ids import SOURCE_FIELD, table_id
from samewise.formats.table import Cell, header_key, text_of
from samewise.run.settings import Settings

_PLAIN_NAMES = frozenset(
    {"source", "src", "sourcedataset", "datasource", "dataset", "sourcefile", "sourcesystem", "sourcetable"}
    | {"sourcename", "system", "database", "table", "file", "filename", "catalog", "catalogue", "quelle"}
)
# These name a source only if the rows stand in blocks, as those of stacked tables do.
_LIKELY_NAMES = frozenset({"origin", "shop", "store", "site", "vendor", "provider", "list", "from", "db"})
_FILE_NAME = re.compile(r".+\.(csv|tsv|xlsx?|jsonl?|parquet)", re.IGNORECASE)
_MOST_SOURCES = 10


def source_column(items: Sequence[Mapping[str, Cell]]) -> tuple[str, list[str]] | None:
    """The column that plainly says which table each row came from, and its values."""
    for name in items[0] if items else ():
        key, first = header_key(name), text_of(items[0][name])
        if key not in _PLAIN_NAMES | _LIKELY_NAMES and not _FILE_NAME.fullmatch(first):
            continue
        cells = [text_of(item.get(name)) for item in items]
        values = list(dict.fromkeys(cells))
        blocks = 1 + sum(map(str.__ne__, cells, cells[1:]))
        is_plain = key in _PLAIN_NAMES or blocks == len(values) or all(map(_FILE_NAME.fullmatch, values))
        if is_plain and "" not in values and 2 <= len(values) <= min(_MOST_SOURCES, len(items) / 2):
            return name, values
    return None


def with_own_id(item: Mapping[str, Cell], settings: Settings) -> Mapping[str, Cell]:
    """An item of several tables with the id that it has in its own. Any other item stays as it is."""
    if settings.same_columns is None:
        return item
    for field in (settings.source_field, SOURCE_FIELD):
        prefix, item_id = table_id(text_of(item.get(field or "")), ""), str(item["id"])
        if item.get(field or "") and item_id.startswith(prefix):
            return {**item, "id": item_id.removeprefix(prefix)}
    return item
