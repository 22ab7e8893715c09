"""One record for each cluster, put together field by field."""

from collections.abc import Mapping, Sequence

from samewise.formats.clustered import RESULT_COLUMNS, SIZE_COLUMN
from samewise.formats.table import Cell, distinct_names, text_of
from samewise.results.placed import Placed, Sheet, clusters_of, field_names, least_confidence
from samewise.results.rules import SEPARATOR, Rule, Rules
from samewise.run.settings import Settings

_ADDED = ["merged_from", SIZE_COLUMN, *RESULT_COLUMNS]
_NO_VALUES = frozenset({"", "n/a", "nan", "null", "none", "-"})


def merged(
    placed: Sequence[Placed], settings: Settings, rules: Mapping[str, str], flat: bool = True
) -> Sheet:
    """`merged_from` has the members' ids: in one text if `flat`, else as a list."""
    fields = field_names(placed)
    chosen = Rules(placed, fields, settings.source_field).by_field(rules)

    def record(members: list[Placed]) -> list[object]:
        ids = [str(each.item["id"]) for each in members]
        values = [_value(members, name, rule) for name, rule in chosen.items()]
        origin = SEPARATOR.join(ids) if flat else ids
        return [*values, origin, len(members), members[0].cluster, least_confidence(members)]

    return Sheet([*distinct_names(_ADDED + fields)[len(_ADDED) :], *_ADDED], map(record, clusters_of(placed)))


def _value(members: list[Placed], name: str, rule: Rule) -> Cell:
    cells = [(each, each.item.get(name)) for each in members]
    filled = [(each, cell) for each, cell in cells if text_of(cell).strip().casefold() not in _NO_VALUES]
    if len(filled) > 1:
        return rule(filled)
    return filled[0][1] if filled else max((cell for _, cell in cells), key=lambda cell: len(text_of(cell)))
