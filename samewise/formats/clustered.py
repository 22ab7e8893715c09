"""The user's rows with the result added, and one row for each cluster."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Self

from samewise.formats.table import Cell, distinct_names, text_of

RESULT_COLUMNS = ["cluster_id", "confidence"]
_CONFIDENCE_DIGITS = 4


def without_results(columns: list[str]) -> list[str]:
    """Columns less the two that an earlier export put at their end."""
    return columns[:-2] if len(columns) > 2 and columns[-2:] == RESULT_COLUMNS else columns


class ClusteredRows:
    """Lays out items with their cluster. A user's own `confidence` column is kept, as `confidence_2`."""

    def __init__(self, item_columns: Iterable[str]) -> None:
        self._fields = without_results(list(item_columns))
        self.columns = distinct_names(RESULT_COLUMNS + self._fields)[2:] + RESULT_COLUMNS

    @classmethod
    def of(cls, items: Iterable[Mapping[str, object]]) -> Self:
        return cls({name: None for item in items for name in item} or ["id"])

    def row(self, item: Mapping[str, Cell], cluster: int | str, confidence: float | None) -> list[Cell]:
        rounded = None if confidence is None else round(confidence, _CONFIDENCE_DIGITS)
        return [*map(item.get, self._fields), cluster, rounded]


def representatives(
    columns: Sequence[str], rows: Iterable[Sequence[Cell]]
) -> tuple[list[str], list[list[Cell]]]:
    """From `ClusteredRows`' output, each cluster's most typical row with the cluster's size added."""
    clusters: defaultdict[Cell, list[Sequence[Cell]]] = defaultdict(list)
    for row in rows:
        clusters[row[-2]].append(row)
    chosen = [_most_typical(members) for members in clusters.values()]
    sized = [[*row[:-2], len(clusters[row[-2]]), *row[-2:]] for row in chosen]
    return [*distinct_names(["cluster_size", *columns[:-2]])[1:], "cluster_size", *columns[-2:]], sized


def _most_typical(members: list[Sequence[Cell]]) -> Sequence[Cell]:
    """The row whose values most of the others share. Gaps count for nothing; a tie goes to the surest."""

    def values(row: Sequence[Cell]) -> list[tuple[int, str]]:
        return [(at, text) for at, cell in enumerate(row[:-2]) if (text := text_of(cell))]

    votes = Counter(value for row in members for value in values(row))
    return max(members, key=lambda row: (sum(votes[value] for value in values(row)), float(row[-1] or 0)))
