"""A saved model as the place to start from. `FieldFit.to_json` writes one."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from samewise.engine.core.arrays import Floats
from samewise.engine.priors.records import start
from samewise.engine.priors.records.shape import Shape
from samewise.engine.priors.records.table import Table

# With less, a few likely pairs would join whole clusters.
_LEAST_REACH = 0.25


class Saved:
    """Without a model, all is as in any new table."""

    def __init__(self, model: Mapping[str, Any] | None) -> None:
        model = model or {}
        self.answers: int = model.get("answers", 0)
        self.reach = max(float(model.get("coverage", 1)) ** 2, _LEAST_REACH)
        """A factor on the neighbours that an item is expected to have in another part of its cluster.

        Where clusters outgrow the candidates, each item's neighbours are mostly in its own part.
        """
        # The learnt weights correct one start, so that travels with them, whatever later versions begin with.
        self.start = start.WEIGHTS._replace(**model.get("start", {}))
        self._shapes: Mapping[str, Mapping[str, float]] = model.get("shapes", {})
        self._weights: Sequence[Mapping[str, float]] = model.get("weights", [self.start.context] * 2)

    def shape(self, own: Shape, table: Table) -> Shape:
        """Replace the table's own shape, for each relation of sources that the model has seen."""
        figures = np.array(own)
        for relation, name in enumerate(table.relation_names):
            if name in self._shapes:
                figures[:, relation] = [self._shapes[name][figure] for figure in Shape._fields]
        return Shape(*figures)

    def weights(self, names: Sequence[str]) -> list[Floats]:
        """Give each sweep's weights on the named measures."""
        return [np.array([sweep.get(name, 0.0) for name in names]) for sweep in self._weights]
