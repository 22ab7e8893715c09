"""What the beliefs say about the result: the clustering to show, its confidence and its risks."""

from typing import NamedTuple

import numpy as np

from samewise.engine.bayes.belief.beliefs import Beliefs
from samewise.engine.core.arrays import Bools, Floats, Ints
from samewise.engine.core.pairs import pair_count

# An item with no "same" of its own is shown in a cluster once the others are this firmly ruled out.
_BY_ELIMINATION = 0.95
# Where some items are hard, the odds of each mistake rise by this power of the lost credit.
_WARINESS = 2
_WORN_OUT = 0.1
_LEAST_FOOTING = 0.1
# Among records, a question must be expected to mend this many pairs, and a blind one have this chance.
_LEAST_PAIRS, _HAYSTACK = 0.02, 1e-3


class Risks(NamedTuple):
    """The ways in which the clustering may be wrong."""

    group: Ints
    chance: Floats
    cost: Floats
    """What the mistake would take off the ARI."""
    askable: Bools
    """Whether more answers could settle it."""


class Outcome(NamedTuple):
    """The clustering to show, and how far to believe it."""

    labels: Ints
    confidence: Floats
    risks: Risks
    pairs_in_one_ari: float
    """The unit of the risks' costs."""


def judge(beliefs: Beliefs, freshness: Floats) -> Outcome:
    """Weigh every doubt by the pairs that it would get wrong. `freshness` is by edge."""
    groups, meetings = beliefs.groups, beliefs.meetings
    count, size = groups.cluster_count, groups.size
    home, at_home = _homes(beliefs)
    labels = home[groups.labels]
    # Two loose items that will meet in one cluster are one missed pair, so each pays for half of it.
    company = (size[:count] + beliefs.final_size) / 2
    apart = meetings.cluster != home[meetings.group]
    unmet_mass = beliefs.over_unmet(beliefs.mass)
    unmet_company = np.minimum(
        beliefs.over_unmet(beliefs.mass * company) / (unmet_mass + 1e-300), company.max()
    )
    group = np.append(meetings.group, np.arange(len(size)))
    chance = np.append(np.where(apart, beliefs.chance, 1 - beliefs.chance), beliefs.unmet * unmet_mass)
    chance /= chance + (1 - chance) * beliefs.credit**_WARINESS
    pairs = size[group] * np.append(
        np.where(apart, company[meetings.cluster], beliefs.other_size), unmet_company
    )
    anywhere = np.ones(len(size), np.bool_)
    missed = float((chance * pairs)[np.append(apart, anywhere)].sum())
    askable = np.append(beliefs.freshness(freshness) > _WORN_OUT, anywhere)
    if beliefs.hints is not None and beliefs.hints.of_records:
        worthwhile = (chance * pairs)[: len(apart)] > _LEAST_PAIRS
        askable &= np.append(worthwhile, anywhere & (beliefs.hints.background > _HAYSTACK))
    unit = pairs_in_one_ari(labels, missed)
    risks = Risks(group, chance, pairs / unit, askable)

    alone = np.bincount(labels, minlength=count)[home[:count]] == 1
    whole = at_home * np.where(alone, np.exp(1 - beliefs.final_size), 1)
    own = np.minimum(beliefs.trust, beliefs.settled[groups.first_item :])
    confidence = np.clip(own * whole[groups.labels], 0, 1)
    if beliefs.hints is None:
        # The beliefs take the rates and sizes as known, and those are as unsure as the whole clustering.
        footing = max(1 - float(risks.chance @ risks.cost), _LEAST_FOOTING)
        confidence = footing * confidence / (footing * confidence + 1 - confidence)
    return Outcome(labels, np.minimum(confidence, 1), risks, unit)


def _homes(beliefs: Beliefs) -> tuple[Ints, Floats]:
    """Give the cluster that each group is shown in, and for each cluster the chance that this is right."""
    groups, meetings = beliefs.groups, beliefs.meetings
    count = groups.cluster_count
    home, chance = groups.cluster.copy(), beliefs.settled[:count].copy()
    single = (meetings.group < count) & (groups.size[meetings.group] == 1)
    # Among records, such odds would come from the fields, against an answer.
    single &= beliefs.hints is None or not beliefs.hints.of_records
    rows = np.flatnonzero(single & (beliefs.chance > _BY_ELIMINATION))
    home[meetings.group[rows]], chance[meetings.group[rows]] = meetings.cluster[rows], beliefs.chance[rows]
    return home, chance


def pairs_in_one_ari(labels: Ints, missed: float) -> float:
    """Count the wrong pairs that would take the ARI from 1 to 0, at the present rate."""
    sizes = np.bincount(labels)
    total = max(pair_count(len(labels)), 1)
    shown = float((sizes * (sizes - 1) / 2).sum())
    true = min(shown + missed, total)
    # With one cluster, or none larger than an item, the first mistake already costs everything.
    return max(shown + true - 2 * shown * true / total, float(sizes.max()) - 1, 1)
