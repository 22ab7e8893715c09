"""A batch of grids: those around pairs that have to be asked, and then the most valuable."""

import numpy as np

from samewise.engine.bayes.asking.grids import GridPlanner
from samewise.engine.bayes.model import Model
from samewise.engine.core.arrays import NO_INTS
from samewise.engine.core.grids import Grid, GridRequest
from samewise.engine.core.openings import Openings

# A planner's work grows with the square of its batch, so a large one is planned in parts.
_GRIDS_A_PLANNER = 32


def plan_grids(
    model: Model, request: GridRequest, openings: Openings, rng: np.random.Generator
) -> list[Grid]:
    """With several oracles, only a required pair says who is to be asked, so each grid needs one."""
    pairs, oracles = (column.tolist() for column in request.required)
    first_use = {oracle: rank for rank, oracle in enumerate(dict.fromkeys(oracles))}
    required = sorted(zip(pairs, oracles, strict=True), key=lambda each: first_use[each[1]])
    grids: list[Grid] = []
    missing, previous = request.pair_count, request.previous
    while missing and (len(grids) < len(required) or len(openings.prices) == 1):
        pair, oracle = required[len(grids)] if len(grids) < len(required) else (None, 0)
        if len(grids) % _GRIDS_A_PLANNER == 0 or oracle != grids[-1].oracle:
            part = request._replace(pair_count=min(missing, _GRIDS_A_PLANNER * request.size))
            planner = GridPlanner(model.beliefs, model.supply, oracle, part, _after(grids, openings), rng)
        size = min(request.size, missing)
        grid = planner.best(size, previous) if pair is None else planner.including(pair, size, previous)
        if grid is None:
            break
        grids.append(grid)
        missing, previous = missing - len(grid.pairs), grid.item
    return grids


def _after(grids: list[Grid], openings: Openings) -> Openings:
    taken = np.concatenate([NO_INTS, *(grid.pairs for grid in grids)])
    rest = openings.without(taken)
    rest.out = np.append(openings.out, taken)
    return rest
