"""Choosing the pairs on which a reference oracle checks the cheapest oracles' work."""

import numpy as np

from samewise.engine.bayes.asking.planning import Plan, Supply
from samewise.engine.bayes.belief.beliefs import Beliefs
from samewise.engine.bayes.oracles.audit import Audit
from samewise.engine.bayes.oracles.sums import OracleSums
from samewise.engine.core.arrays import Floats, Ints, among, best_first, first_of_each
from samewise.engine.core.openings import Openings
from samewise.engine.core.pairs import items_of, pairs_of

_MOST_A_CELL = 4
_DRAWS_A_CHECK = 4
# What a check is worth for each other one in its cell that will be answered first.
_ANOTHER = 0.5
_LEAST_GROWN = 0.01
_URGENT = 1e4
_APPEALS = 20
_FREE = 1e-9


def spot_checks(
    audit: Audit, beliefs: Beliefs, supply: Supply, openings: Openings, count: int, rng: np.random.Generator
) -> Plan:
    """Choose up to `count` checks, each worth the wrong pairs that it is expected to bring to light."""
    cells = audit.cells
    awaited = cells.total_of(*items_of(openings.out), np.ones(len(openings.out)))
    # Dividing by the root of the size puts this on the scale of the other questions' worth.
    scale = (cells.size[cells.one] * cells.size[cells.other]) ** 0.25
    worth = audit.chance * audit.share**2 * cells.pairs / scale * _ANOTHER**awaited
    # A cluster that is still growing will be checked to better effect later.
    grown = (beliefs.settled[: len(cells.size)] * cells.size / beliefs.final_size).clip(_LEAST_GROWN, 1)
    worth *= grown[cells.one] * grown[cells.other]
    if audit.references_untried:
        worth = np.where(cells.inside, worth, worth * _URGENT)
    chosen = audit.open[best_first(worth[audit.open], 2 * count, rng)]
    cell = np.repeat(chosen, _MOST_A_CELL * _DRAWS_A_CHECK)
    left, right = (_members(beliefs, cluster[cell], rng) for cluster in (cells.one, cells.other))
    pairs = pairs_of(left, right)
    drawn = np.flatnonzero(left != right)
    drawn = drawn[first_of_each(pairs[drawn])]
    pairs, cell = pairs[drawn], cell[drawn]

    value = _freshness(supply, pairs) * openings.oracles_allowed(pairs) * audit.references
    value /= np.maximum(openings.prices, _FREE)
    oracles, best = value.argmax(axis=1), value.max(axis=1)
    # A "different" about an item that was doubtful anyway says little about its cluster.
    order = np.lexsort((-best * beliefs.trust[left[drawn]] * beliefs.trust[right[drawn]], cell))
    turn = np.arange(len(order)) - np.searchsorted(cell[order], cell[order])
    worth = (worth[cell] * best)[order] * _ANOTHER**turn * (turn < _MOST_A_CELL)
    kept = np.argsort(-worth, kind="stable")[: min(count, np.count_nonzero(worth))]
    return Plan(pairs[order[kept]], oracles[order[kept]], worth[kept])


def _members(beliefs: Beliefs, clusters: Ints, rng: np.random.Generator) -> Ints:
    groups = beliefs.groups
    members: Ints = groups.order[groups.first[clusters] + rng.integers(groups.size[clusters])]
    return members


def _freshness(supply: Supply, pairs: Ints) -> Floats:
    order = np.argsort(supply.pairs)
    rows = order[np.minimum(np.searchsorted(supply.pairs, pairs, sorter=order), len(order) - 1)]
    return np.where((supply.pairs[rows] == pairs)[:, None], supply.freshness[rows], 1.0)


def appeals(said: OracleSums, audit: Audit, beliefs: Beliefs, supply: Supply, openings: Openings) -> Plan:
    """Let a reference settle the first quarrels between the cheap oracles and the prior.

    Otherwise a blind oracle would discredit the prior, which is all that could expose it early on.
    """
    heard = said.voters @ audit.references > 0
    wanted = max(_APPEALS - int(heard.sum()), 0) * (beliefs.pair_prior is not None)
    quarrel = -beliefs.cavity[: len(heard)] * np.sign(said.weight.sum(axis=1)) * ~heard
    rows = np.flatnonzero(quarrel > 0)
    pairs = supply.pairs[rows[np.argsort(-quarrel[rows], kind="stable")]]
    wanted = max(wanted - int(among(pairs, np.sort(openings.out)).sum()), 0)
    allowed = openings.oracles_allowed(pairs) & audit.references
    kept = np.flatnonzero(allowed.any(axis=1))[:wanted]
    return Plan(pairs[kept], allowed[kept].argmax(axis=1), np.full(len(kept), np.inf))
