"""Records that are to be matched: checking them, and calling their fields as the items do."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from samewise.errors import InputError
from samewise.formats.frames import is_frame, items_of_frame
from samewise.formats.source import FileError
from samewise.run.checks import Item, check_items
from samewise.tables.correspondence import joined
from samewise.tables.same_columns import columns_named


def other_names(
    fields: Sequence[str], same_columns: Iterable[Sequence[str]], sources: Sequence[str]
) -> list[tuple[str, str]]:
    """Pair each field with what any of the project's tables calls it."""
    found = []
    for group in same_columns:
        names = [
            min((name.removeprefix(f"{each}:") for each in sources), key=len, default=name) for name in group
        ]
        spellings = (spelling for name in names for spelling in (name, name.replace("+", " ")))
        if field := next((spelling for spelling in spellings if spelling in fields), None):
            found += [(field, name) for name in names if name != field]
    return found


def check_records(
    records: Iterable[Any], fields: Sequence[str], aliases: Sequence[tuple[str, str]]
) -> list[Item]:
    """A record needs no id, and may lack fields. One with none of the compared `fields` is a mistake."""
    try:
        checked = check_items(_numbered(records))
    except InputError as error:
        raise InputError(error.reason, str(error.field).replace("items", "records", 1)) from None
    for index, record in enumerate(checked):
        for field, name in aliases:
            if record.get(field) is None and (parts := columns_named(name, {"": list(record)})):
                record[field] = joined(record, parts[""])
        if not any(field in record for field in fields):
            wanted = ", ".join(map(repr, fields))
            raise InputError(f"must have at least one of the fields {wanted}", f"records[{index}]")
    return checked


def _numbered(records: Iterable[Any]) -> Iterator[dict[str, Any]]:
    try:
        given = items_of_frame(records) if is_frame(records) else records
    except FileError as error:
        raise InputError(str(error), "records") from None
    if isinstance(given, str | bytes | Mapping) or not isinstance(given, Iterable):
        raise InputError(f"must be a list of dicts, not a {type(given).__name__}", "records")
    for index, record in enumerate(given):
        yield {**(record if isinstance(record, Mapping) else {}), "id": str(index)}
