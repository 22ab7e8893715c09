"""How much dearer one pair is than another: by a field of its items, a table or a function."""

from collections.abc import Callable
from functools import partial

import numpy as np

from samewise.engine.core.arrays import Floats, Ints, among
from samewise.engine.core.openings import PairCosts
from samewise.engine.core.pairs import items_of
from samewise.run.checks import check_cost
from samewise.run.fields import item_costs
from samewise.run.items import ItemIndex
from samewise.run.settings import Settings


def pair_costs(settings: Settings, item_index: ItemIndex) -> PairCosts | None:
    """Return the factor on the oracle's price for each pair, or `None` if all pairs cost the same."""
    given: object = settings.pair_costs
    if callable(given):
        return PairCosts(partial(_by_function, given, item_index), least=0)
    by_item = item_costs(settings, item_index.items)
    if by_item is None and not settings.pair_costs:
        return None
    table = {item_index.pair(left, right): cost for left, right, cost in settings.pair_costs}
    factors = np.ones(len(item_index)) if by_item is None else np.array(by_item, float)
    listed = np.array(sorted(table), np.int64)
    return PairCosts(
        partial(_by_item_and_table, factors, listed, np.array([table[pair] for pair in listed.tolist()])),
        least=min([float(np.sort(factors)[:2].sum()) / 2, *table.values()]),
    )


def _by_function(function: Callable[[str, str], float], item_index: ItemIndex, pairs: Ints) -> Floats:
    unique, positions = np.unique(pairs, return_inverse=True)
    costs = [check_cost(cost, "pair_costs") for cost in map(function, *item_index.names(unique))]
    return np.array(costs, float)[positions]


def _by_item_and_table(by_item: Floats, listed: Ints, listed_costs: Floats, pairs: Ints) -> Floats:
    left, right = items_of(pairs)
    costs, found = (by_item[left] + by_item[right]) / 2, among(pairs, listed)
    costs[found] = listed_costs[np.searchsorted(listed, pairs[found])]
    return costs
