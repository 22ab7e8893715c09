"""A person's word beats the fields until their errors have been measured."""

import numpy as np
from scipy.special import betaincinv

from samewise.engine.bayes.likelihood.votes import Votes
from samewise.engine.bayes.odds import chance_of, sums
from samewise.engine.core.arrays import Bools, Floats

# An answer is put to the test where everything else gives its pair at least these log-odds either way.
_SETTLED = 2.5
# Errors are measured once the rate is above this with 95% certainty, beyond this many, and as many
# times over were right. Someone who is mostly against the prior may be correcting it.
_NOTICEABLE, _FORGIVEN, _RIGHT_FOR_EACH = 0.02, 1, 2
# In nats. An answer that weighs less comes from someone who has shown no skill.
_LEAST_WEIGHT = 0.3


def unrefuted(votes: Votes, weights: Floats, alone: Floats, cavity: Floats) -> Bools:
    """Mark the pairs whose answers agree, if a firm one is from a source with no measured errors.

    `weights` holds what each vote adds, `alone` what it would as its pair's only one, and `cavity`
    each pair's log-odds without its own answers.
    """
    rest = (cavity + votes.gold + sums(votes.row, weights, votes.row_count))[votes.row] - weights
    tested, sources = votes.share * (np.abs(rest) > _SETTLED), len(votes.source_oracle)
    against = sums(votes.source, tested * ((rest > 0) != votes.says_same), sources)
    right = sums(votes.source, tested, sources) - against
    wrong = against - sums(votes.source, tested * chance_of(-np.abs(rest)), sources) - _FORGIVEN
    lowest_rate = betaincinv(np.maximum(wrong, 1e-3), right + 1, 0.05)
    errs = (lowest_rate > _NOTICEABLE) & (right >= _RIGHT_FOR_EACH * against)
    firm = votes.firm & (np.where(votes.says_same, alone, -alone) > _LEAST_WEIGHT)
    vouched = sums(votes.row, (firm & ~errs[votes.source]).astype(float), votes.row_count) > 0
    for_same = votes.voters_for_same.sum(axis=1)
    agreed: Bools = (for_same == 0) | np.isclose(for_same, votes.voters.sum(axis=1))
    return vouched & agreed
