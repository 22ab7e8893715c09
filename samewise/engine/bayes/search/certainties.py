"""What is known without asking: the owner's corrections, and sources that hold no duplicates."""

import numpy as np
from scipy.sparse import coo_array, triu

from samewise.engine.bayes.search.graph import Edges
from samewise.engine.core.arrays import NO_INTS, Ints
from samewise.engine.core.evidence import Evidence
from samewise.engine.core.pairs import items_of, pair_count
from samewise.engine.priors.pair_prior import PairPrior

_KNOWN = 1e4
# Up to this many pairs, all those within a source are listed. Beyond it, only those that compete.
_LISTED_PAIRS = 50_000
_PLAUSIBLE = 0.02


def with_certainties(
    answered: Edges, evidence: Evidence, sources: Ints | None, pair_prior: PairPrior | None
) -> Edges:
    """Append an overwhelming weight for each pair whose truth is known."""
    left, right = items_of(np.append(evidence.together, evidence.apart))
    rivals = (NO_INTS, NO_INTS) if sources is None else _rivals(answered, sources, pair_prior)
    weight = np.full(len(left) + len(rivals[0]), -_KNOWN)
    weight[: len(evidence.together)] = _KNOWN
    return Edges(
        np.concatenate([answered.left, left, rivals[0]]),
        np.concatenate([answered.right, right, rivals[1]]),
        np.append(answered.weight, weight),
        np.append(answered.confirmed, weight > 0),
        np.pad(answered.unrefuted, (0, len(weight))),
        np.pad(answered.known, (0, len(weight)), constant_values=True),
    )


def _rivals(answered: Edges, sources: Ints, pair_prior: PairPrior | None) -> tuple[Ints, Ints]:
    """List the pairs from one duplicate-free source that might otherwise end up together."""
    count = len(sources)
    if pair_count(count) <= _LISTED_PAIRS:
        left, right = items_of(np.arange(pair_count(count)))
    else:
        left, right = answered.left[answered.weight > 0], answered.right[answered.weight > 0]
        if pair_prior is not None:
            likely = pair_prior.chance > _PLAUSIBLE
            left, right = np.append(left, pair_prior.left[likely]), np.append(right, pair_prior.right[likely])
        links = coo_array((np.ones(len(left)), (left, right)), shape=(count, count)).tocsr()
        links = links + links.T
        left, right = (side.astype(np.int64) for side in triu(links + links @ links, 1).coords)
    barred = (sources[left] == sources[right]) & (sources[left] >= 0)
    return left[barred], right[barred]
