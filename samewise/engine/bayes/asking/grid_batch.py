"""A batch of grids: those around pairs that have to be asked, and then the most valuable."""

import numpy as np

from samewise.engine.bayes.asking.grids import GridPlanner
from samewise.engine.bayes.model import Model
from samewise.engine.core.arrays import NO_INTS
from samewise.engine.core.grids import Grid, GridRequest
from samewise.engine.core.openings import Openings


def plan_grids(
    model: Model, request: GridRequest, openings: Openings, rng: np.random.Generator
) -> list[Grid]:
    """With several oracles, only the required pairs say who is to be asked, so each grid has one."""
    grids: list[Grid] = []
    planners: dict[int, GridPlanner] = {}
    missing, previous = request.pair_count, request.previous

    def planner_for(oracle: int) -> GridPlanner:
        if oracle not in planners:
            taken = np.concatenate([NO_INTS, *(grid.pairs for grid in grids)])
            planners[oracle] = GridPlanner(
                model.beliefs, model.supply, oracle, request, openings.without(taken), rng
            )
        return planners[oracle]

    pairs, oracles = request.required
    # One oracle after another, so that each planner knows all the pairs that others have taken.
    first_use = {oracle: rank for rank, oracle in enumerate(dict.fromkeys(oracles.tolist()))}
    required = sorted(zip(pairs.tolist(), oracles.tolist(), strict=True), key=lambda each: first_use[each[1]])
    while missing:
        size, grid = min(request.size, missing), None
        if len(grids) < len(required):
            pair, oracle = required[len(grids)]
            grid = planner_for(oracle).including(pair, size, previous)
        elif len(openings.prices) == 1:
            grid = planner_for(0).best(size, previous)
        if grid is None:
            break
        grids.append(grid)
        missing, previous = missing - len(grid.pairs), grid.item
    return grids
