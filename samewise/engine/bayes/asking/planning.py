"""From beliefs to questions: what each possible one is worth, and the best batch of them."""

from typing import NamedTuple

import numpy as np

from samewise.engine.bayes.asking.partners import Representatives
from samewise.engine.bayes.asking.questions import Discounts, Prospects, choose
from samewise.engine.bayes.belief.beliefs import Beliefs
from samewise.engine.bayes.likelihood.information import GRID
from samewise.engine.bayes.odds import log_odds_of
from samewise.engine.core.arrays import NO_INTS, Floats, Ints, best_first, distinct
from samewise.engine.core.openings import Openings
from samewise.engine.core.pairs import items_of, pairs_of

_STAKE_POWER = 0.5
_ATTRACTION_POWER = 0.5
_DISCOUNTS = Discounts(same_cluster=0.5, same_group=0.6, crowded=0.1)
# A batch aims this many questions at a cluster for each member, before it counts as crowded.
_QUESTIONS_A_MEMBER = 25
# Where the clustering goes against the odds, the question counts as open by at least these log-odds.
_CONFLICT = 2.0
_SPARE_GROUPS = 200
_FREE = 1e-9


class Supply(NamedTuple):
    """What the oracles can still tell."""

    information: Floats
    """Each oracle's table over `GRID`."""
    pairs: Ints
    """The pair of each edge."""
    freshness: Floats
    """By edge and oracle, the worth of one more answer compared with a first."""


class Plan(NamedTuple):
    """Questions, and each one's worth for its oracle's price."""

    pairs: Ints
    oracles: Ints
    worth: Floats


def plan(beliefs: Beliefs, supply: Supply, openings: Openings, count: int, rng: np.random.Generator) -> Plan:
    """Choose up to `count` questions, the prior's probes first."""
    probes = NO_INTS if beliefs.pair_prior is None else beliefs.pair_prior.probes
    probes = probes[openings.allows(probes)][:count]
    if not len(probes):
        return _by_worth(beliefs, supply, openings, count, rng)
    first = Plan(probes, openings.next_oracles(probes), np.full(len(probes), np.inf))
    if len(probes) == count:
        return first
    rest = _by_worth(beliefs, supply, openings.without(probes), count - len(probes), rng)
    return Plan._make(map(np.concatenate, zip(first, rest, strict=True)))


def _by_worth(
    beliefs: Beliefs, supply: Supply, openings: Openings, count: int, rng: np.random.Generator
) -> Plan:
    rate = supply.information / np.maximum(openings.prices, _FREE)[:, None]
    freshness = supply.freshness * openings.oracles_allowed(supply.pairs)
    even = rate[:, len(GRID) // 2]
    prospects = prospects_of(beliefs, (freshness * even / even.max()).max(axis=1))
    items = representatives_of(beliefs, supply._replace(information=rate, freshness=freshness), openings, rng)
    considered = 3 * count + len(openings.out) + _SPARE_GROUPS
    candidates = best_first(promise_of(beliefs, prospects, items.best_rate), considered, rng)
    chosen, worth = np.empty((count, 3), np.int64), np.empty(count)
    out = np.column_stack(items_of(openings.out))
    found = choose(beliefs.groups, prospects, items, candidates, out, chosen, worth)
    item, partner, oracle = chosen[:found].T
    return Plan(pairs_of(item, partner), oracle.copy(), worth[:found])


def prospects_of(beliefs: Beliefs, freshness: Floats) -> Prospects:
    """Gather what the worth of a question depends on. `freshness` is by edge."""
    groups, placements = beliefs.groups, beliefs.placements
    count = groups.cluster_count
    doubt = log_odds_of(beliefs.chance)
    doubt = np.where(beliefs.staying, np.maximum(doubt, -_CONFLICT), doubt)
    doubt = np.where(
        ~beliefs.staying & (groups.size[placements.group] > 1), np.minimum(doubt, _CONFLICT), doubt
    )
    # A cluster also answers for the items that are expected to join it.
    weight = groups.size.astype(np.float64)
    weight[:count] += beliefs.settled[:count] * (beliefs.final_size - weight[:count])
    return Prospects(
        begin=np.searchsorted(placements.group, np.arange(len(groups.size) + 1)),
        cluster=placements.cluster,
        doubt=doubt,
        freshness=beliefs.freshness(freshness),
        unmet=beliefs.unmet,
        mass=beliefs.mass,
        by_mass=np.argsort(-beliefs.mass, kind="stable"),
        stake=weight**_STAKE_POWER,
        attraction=beliefs.final_size**_ATTRACTION_POWER,
        room=_QUESTIONS_A_MEMBER * groups.size[:count],
        confidence=beliefs.trust * beliefs.settled[groups.labels],
        settled=beliefs.settled,
        discounts=_DISCOUNTS,
        guided=beliefs.pair_prior is not None,
    )


def representatives_of(
    beliefs: Beliefs, supply: Supply, openings: Openings, rng: np.random.Generator
) -> Representatives:
    """Rank the items as speakers for their clusters."""
    groups, count = beliefs.groups, len(beliefs.trust)
    worn = distinct(np.append(supply.pairs, openings.closed))
    freshness = np.zeros((len(worn), len(supply.information)))
    freshness[np.searchsorted(worn, supply.pairs)] = supply.freshness
    typicality = (beliefs.trust + 1e-3) ** 2 * rng.uniform(0.98, 1, count)
    if openings.costs is not None:
        items = np.arange(count)
        typicality /= openings.cost_of(pairs_of(items, (items + rng.integers(1, count)) % count))
    order = np.lexsort((-typicality, groups.first[groups.labels]))
    rate = supply.information
    return Representatives(typicality, order, worn, freshness, rate, rate.max(axis=0), rng.random(1009))


def promise_of(beliefs: Beliefs, prospects: Prospects, table: Floats) -> Floats:
    """Bound each group's best question cheaply, so that only promising groups are looked at closely."""
    placements, top = beliefs.placements, prospects.by_mass[0]
    stranger = beliefs.unmet * np.minimum(beliefs.over_unmet(beliefs.mass), beliefs.mass[top])
    promise = np.interp(log_odds_of(np.minimum(stranger, 0.5)), GRID, table) * prospects.attraction[top]
    values = (
        np.interp(prospects.doubt, GRID, table)
        * prospects.freshness
        * prospects.attraction[placements.cluster]
    )
    np.maximum.at(promise, placements.group, values)
    bound: Floats = promise * prospects.stake
    return bound
