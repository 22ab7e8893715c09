"""Names for clusters. A name is tied to items, so it follows them through merges and splits."""

from collections.abc import Mapping

import numpy as np
from pydantic import BaseModel

from samewise.store.clusters import Clustering
from samewise.store.connection import Connection
from samewise.store.layout import new_token
from samewise.store.table import Table

_TABLE = "cluster_names"
_MOST_MEMBERS = 25


class _Name(BaseModel):
    name: str
    at: int
    members: list[int]
    """The positions of the cluster's surest items when it was named."""

    def label_in(self, clustering: Clustering) -> int | None:
        """The cluster that holds most of them. In a tie, that of the surest."""
        labels = clustering.labels[[at for at in self.members if 0 <= at < len(clustering.labels)]].tolist()
        return max(labels, key=labels.count, default=None)


def carried_names(rows: Mapping[str, bytes], new_positions: Mapping[int, int]) -> dict[str, bytes]:
    """The names among a project's table rows, for a project that has some of its items in other places."""
    kept = {}
    for field, value in rows.items():
        if field.startswith(f"{_TABLE}:"):
            row = _Name.model_validate_json(value)
            row.members = [new_positions[at] for at in row.members if at in new_positions]
            if row.members:
                kept[field] = row.model_dump_json().encode()
    return kept


class ClusterNames:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    async def read(self, project: str, clustering: Clustering) -> dict[str, str]:
        """By cluster id. Where named clusters have merged, the older name shows until they part again."""
        newest_first = sorted((await self._rows(project)).values(), key=lambda row: -row.at)
        return {
            str(label): row.name for row in newest_first if (label := row.label_in(clustering)) is not None
        }

    async def put(self, project: str, clustering: Clustering, label: int, name: str) -> None:
        """Name a cluster, or with an empty name take its name away."""
        table, rows = Table(self._connection, project, _TABLE), await self._rows(project)
        if name:
            members = np.flatnonzero(clustering.labels == label)
            surest = members[np.argsort(-np.nan_to_num(clustering.confidence[members]), kind="stable")]
            row = _Name(name=name, at=await self._connection.now(), members=surest[:_MOST_MEMBERS].tolist())
            await table.put(new_token(), row.model_dump_json().encode())
        for field, earlier in rows.items():
            if earlier.label_in(clustering) == label:
                await table.remove(field)

    async def _rows(self, project: str) -> dict[str, _Name]:
        stored = await Table(self._connection, project, _TABLE).all()
        return {field: _Name.model_validate_json(stored[field]) for field in sorted(stored)}
