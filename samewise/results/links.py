"""Tables joined: a row for each two items of different sources that are in one cluster."""

from collections.abc import Iterator, Sequence
from itertools import combinations, product

from samewise.errors import InputError
from samewise.formats.clustered import RESULT_COLUMNS
from samewise.formats.table import Cell, distinct_names, text_of
from samewise.results.placed import Placed, Sheet, clusters_of, field_names, least_confidence
from samewise.run.settings import Settings
from samewise.tables.sources import with_own_id


def links(placed: Sequence[Placed], settings: Settings, unmatched: bool = False) -> Sheet:
    """The earlier source is on the left. With `unmatched`, items without a partner follow, a row each."""
    if (source_field := settings.source_field) is None:
        raise InputError(
            "links join two tables: bring several, or set source_field to a field that names them"
        )
    by_source = _by_source(placed, source_field)
    rank = {source: at for at, source in enumerate(by_source)}
    tables = list(by_source.values())
    left, right = (_Side(settings, source_field, some) for some in (tables[:-1] or tables, tables[1:]))

    def rows() -> Iterator[list[Cell]]:
        alone: list[Placed] = []
        for members in clusters_of(placed):
            found = _by_source(members, source_field)
            alone += members if unmatched and len(found) == 1 else []
            for one, other in combinations(sorted(found, key=rank.__getitem__), 2):
                for pair in product(found[one], found[other]):
                    yield [
                        *left.cells(pair[0]),
                        *right.cells(pair[1]),
                        pair[0].cluster,
                        least_confidence(pair),
                    ]
        for each in alone:
            is_right = 0 < rank[text_of(each.item.get(source_field))] == len(rank) - 1
            sides = (None, each) if is_right else (each, None)
            yield [*left.cells(sides[0]), *right.cells(sides[1]), each.cluster, least_confidence([each])]

    return Sheet([*left.columns("left"), *right.columns("right"), *RESULT_COLUMNS], rows())


class _Side:
    """The columns of the tables that can stand on one side."""

    def __init__(self, settings: Settings, source_field: str, tables: list[list[Placed]]) -> None:
        fields = field_names(each for table in tables for each in table)
        self._settings = settings
        self._fields = [source_field, "id", *(name for name in fields if name != source_field)]

    def columns(self, side: str) -> list[str]:
        return [f"{side}_{name}" for name in distinct_names(["source", *self._fields[1:]])]

    def cells(self, each: Placed | None) -> list[Cell]:
        return list(map((with_own_id(each.item, self._settings) if each else {}).get, self._fields))


def _by_source(placed: Sequence[Placed], source_field: str) -> dict[str, list[Placed]]:
    found: dict[str, list[Placed]] = {}
    for each in placed:
        found.setdefault(text_of(each.item.get(source_field)), []).append(each)
    return found
