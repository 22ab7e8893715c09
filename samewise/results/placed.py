"""Items with their clusters, which every result is made from."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from samewise.formats.clustered import rounded
from samewise.formats.table import Cell


class Placed(NamedTuple):
    item: Mapping[str, Cell]
    cluster: int | str
    confidence: float | None


class Sheet(NamedTuple):
    columns: list[str]
    rows: Iterable[Sequence[Any]]

    def records(self) -> list[dict[str, Any]]:
        return [dict(zip(self.columns, row, strict=True)) for row in self.rows]


def clusters_of(placed: Iterable[Placed]) -> list[list[Placed]]:
    """The members of each cluster, in the order in which the items first show it."""
    members: dict[int | str, list[Placed]] = {}
    for each in placed:
        members.setdefault(each.cluster, []).append(each)
    return list(members.values())


def field_names(placed: Iterable[Placed]) -> list[str]:
    return list({name: None for each in placed for name in each.item if name != "id"})


def least_confidence(members: Iterable[Placed]) -> float | None:
    """Items are together only as surely as the least sure of them is in its place."""
    return rounded(min((each.confidence for each in members if each.confidence is not None), default=None))
