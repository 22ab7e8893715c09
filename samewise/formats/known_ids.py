"""Finding the items that a file of answers means, and saying why one is not found."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal, InvalidOperation
from functools import cached_property

from samewise.formats.answers import AnswerFile
from samewise.formats.sourced_ids import (
    SOURCE_FIELD,
    SOURCE_NAME,
    named_sources,
    own_id_of,
    sourced_id,
    sources_of_pairs,
    split_id,
    table_id,
)
from samewise.formats.table import Cell, header_key, number_of, text_of


class KnownIds:
    def __init__(self, items: Iterable[Mapping[str, Cell]]) -> None:
        self._items = {str(item["id"]): item for item in items}

    def __contains__(self, item_id: str) -> bool:
        return item_id in self._items

    def matched(self, file: AnswerFile) -> AnswerFile:
        """The file with each id that comes with a source spelled as the items spell it."""
        count = len(named_sources(file.table))
        if not count:
            return file
        answers = [
            answer._replace(
                left=self._find(left, answer.left, count > 1),
                right=self._find(right, answer.right, count > 1),
            )
            for answer, left, right in zip(file.answers, *sources_of_pairs(file.table), strict=True)
        ]
        return replace(file, answers=answers)

    def hint(self, item_id: str) -> str:
        """What to add to the message about an unknown id; empty if nothing is like it."""
        source, own_id = split_id(item_id)
        if source and own_id in self:
            if other := self._source(own_id):
                return f"; its item {own_id!r} is from {other!r}"
            return (
                f"; the answers name several sources, so give the items a {SOURCE_NAME!r} column, or, "
                f"if no two sources share an id, remove {SOURCE_NAME}_l and {SOURCE_NAME}_r"
            )
        if sourced := self._by_own_id.get(item_id):
            return f"; it has {sourced!r}: with several files, an id is SOURCE:ID"
        alike = self._by_likeness.get(_likeness(item_id)) or self._by_likeness.get(_likeness(own_id))
        return f"; it has {alike!r}, and ids must be spelled alike" if alike else ""

    def _find(self, source: str, item_id: str, several_sources: bool) -> str:
        own_id = own_id_of(source, item_id)
        whole = sourced_id(source, own_id)
        for spelling in (whole, table_id(source, own_id)):
            if spelling in self:
                return spelling
        if own_id not in self:
            return item_id
        stated = self._source(own_id)
        return own_id if stated == source or not (stated or several_sources) else whole

    def _source(self, item_id: str) -> str:
        wanted = header_key(SOURCE_NAME)
        cells = (cell for name, cell in self._items[item_id].items() if header_key(name) == wanted)
        return text_of(next(cells, None))

    @cached_property
    def _by_own_id(self) -> dict[str, str]:
        prefixes = (
            (item_id, table_id(text_of(item.get(SOURCE_FIELD)), "")) for item_id, item in self._items.items()
        )
        return {item_id[len(prefix) :]: item_id for item_id, prefix in prefixes if item_id.startswith(prefix)}

    @cached_property
    def _by_likeness(self) -> dict[tuple[str, str | Decimal], str]:
        return {_likeness(item_id): item_id for item_id in reversed(self._items)}


def _likeness(item_id: str) -> tuple[str, str | Decimal]:
    """What is left of an id whatever a spreadsheet did to it: 5, 005, 5.0 and 5E+00 are alike."""
    source, own_id = split_id(item_id.strip().casefold())
    if number_of(own_id) is not None:
        with suppress(InvalidOperation):
            return source, Decimal(own_id.replace(",", "."))
    return source, own_id
