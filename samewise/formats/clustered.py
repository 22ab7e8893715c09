"""The user's rows with the result added, and one row for each cluster."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Self

from samewise.formats.table import Cell, Table, distinct_names, number_of, text_of

RESULT_COLUMNS = ["cluster_id", "confidence"]
SIZE_COLUMN = "cluster_size"
NAME_COLUMN = "cluster_name"
_CONFIDENCE_DIGITS = 4
_CLUSTER_ID = re.compile(r"(0|-?[1-9][0-9]*)([.,]0+)?")  # pandas writes 3.0 in a column with gaps.


def without_results(table: Table) -> Table:
    """A table less the columns that an earlier export put at its end.

    Their names alone prove nothing, so every value must be one that we could have written.
    """
    added = [*RESULT_COLUMNS, SIZE_COLUMN] if table.columns[-1:] == [SIZE_COLUMN] else RESULT_COLUMNS
    own = len(table.columns) - len(added)
    if own < 1 or table.columns[own:] != added:
        return table
    if not all(_is_result(*cells) for cells in {tuple(map(text_of, row[own:])) for row in table.rows}):
        return table
    own -= _holds_names(table, own - 1)
    return replace(table, columns=table.columns[:own], rows=[row[:own] for row in table.rows])


def _holds_names(table: Table, column: int) -> bool:
    """Whether the column before `cluster_id` is ours too, with one name for each cluster."""
    if column < 1 or table.columns[column] != NAME_COLUMN:
        return False
    named = set(zip(table.texts(column + 1), table.texts(column), strict=True))
    return len(named) == len(dict(named))


def rounded(confidence: float | None) -> float | None:
    return None if confidence is None else round(confidence, _CONFIDENCE_DIGITS)


def _is_result(cluster: str, confidence: str, size: str | None = None) -> bool:
    if not cluster:  # A row that was added to the export.
        return not confidence and not size
    if size is not None and not _CLUSTER_ID.fullmatch(size):
        return False
    share = number_of(confidence or "0")
    is_share = share is not None and 0 <= share <= 1 and share == round(share, _CONFIDENCE_DIGITS)
    return is_share and _CLUSTER_ID.fullmatch(cluster) is not None


class ClusteredRows:
    """Lays out items with their cluster. A user's own `confidence` column is kept, as `confidence_2`."""

    def __init__(self, item_columns: Iterable[str], sizes: Mapping[Any, int] | None = None) -> None:
        """With each cluster's size in `sizes`, that is a last column."""
        self._fields, self._sizes = list(item_columns), sizes
        added = RESULT_COLUMNS if sizes is None else [*RESULT_COLUMNS, SIZE_COLUMN]
        self.columns = distinct_names(added + self._fields)[len(added) :] + added

    @classmethod
    def of(cls, items: Iterable[Mapping[str, object]]) -> Self:
        return cls({name: None for item in items for name in item} or ["id"])

    def row(self, item: Mapping[str, Cell], cluster: int | str, confidence: float | None) -> list[Cell]:
        size = () if self._sizes is None else (self._sizes[cluster],)
        return [*map(item.get, self._fields), cluster, rounded(confidence), *size]


def representatives(
    columns: Sequence[str], rows: Iterable[Sequence[Cell]]
) -> tuple[list[str], list[list[Cell]]]:
    """From `ClusteredRows`' output, each cluster's most typical row with the cluster's size added."""
    clusters: defaultdict[Cell, list[Sequence[Cell]]] = defaultdict(list)
    for row in rows:
        clusters[row[-2]].append(row)
    chosen = [_most_typical(members) for members in clusters.values()]
    sized = [[*row[:-2], len(clusters[row[-2]]), *row[-2:]] for row in chosen]
    return [*distinct_names([SIZE_COLUMN, *columns[:-2]])[1:], SIZE_COLUMN, *columns[-2:]], sized


def _most_typical(members: list[Sequence[Cell]]) -> Sequence[Cell]:
    """The row whose values most of the others share. Gaps count for nothing; a tie goes to the surest."""

    def values(row: Sequence[Cell]) -> list[tuple[int, str]]:
        return [(at, text) for at, cell in enumerate(row[:-2]) if (text := text_of(cell))]

    votes = Counter(value for row in members for value in values(row))
    return max(members, key=lambda row: (sum(votes[value] for value in values(row)), float(row[-1] or 0)))
