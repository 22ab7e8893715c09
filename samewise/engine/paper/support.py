"""Confidence without a model of the noise."""

import numpy as np
from scipy.sparse import csr_array

from samewise.engine.core.arrays import Floats, Ints
from samewise.engine.core.evidence import Pairs

# The log-odds that a sure answer carries if one in ten is wrong.
_ANSWER_WEIGHT = np.log(9)
_MAX_EXPONENT = 50


def support(pairs: Pairs, labels: Ints) -> Floats:
    """Return each item's share of a softmax, over the clusters and being alone, of its mean answers.

    σ₀ is left out, since it is made up: an item with no answers is equally likely anywhere.
    """
    item_count, cluster_count = len(labels), labels.max(initial=0) + 1
    items = np.concatenate([pairs.left, pairs.right])
    clusters = labels[np.concatenate([pairs.right, pairs.left])]
    weights = np.tile(_ANSWER_WEIGHT * pairs.total / np.maximum(pairs.answers, 1), 2)
    own = np.bincount(items, weights * (clusters == labels[items]), item_count).astype(np.float64)
    table = csr_array((weights, (items, clusters)), shape=(item_count, cluster_count)).tocoo()
    places = cluster_count + (np.bincount(labels)[labels] > 1)
    unasked = places - np.bincount(table.row, minlength=item_count)
    asked_odds = np.bincount(table.row, _odds(table.data - own[table.row]), item_count)
    shares: Floats = 1 / (asked_odds + unasked * _odds(-own))
    return shares


def _odds(log_odds: Floats) -> Floats:
    return np.exp(np.minimum(log_odds, _MAX_EXPONENT))
