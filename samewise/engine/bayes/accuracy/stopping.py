"""Whether to go on asking."""

import numpy as np

from samewise.engine.bayes.accuracy.errors import Errors
from samewise.engine.bayes.likelihood.information import at_even_odds
from samewise.engine.bayes.likelihood.noise import Channel
from samewise.engine.core.arrays import Bools

# The stop comes at the first good estimate, which is more often a lucky one.
_MARGIN = 1.25
# A stop needs more than a good mean: this many times the allowed error must be this unlikely.
_FAR_OFF, _BAD_LUCK = 3, 0.02
# A wrong merge or split that costs this many times the allowed error is cheap to check, so it is checked.
_DISASTER = 10
# Under a pair prior, a question must be expected to mend this share of the allowed error, within these
# bounds in pairs. Its tail holds many thousands of pairs that are each very unlikely to match.
_LEAST_GAIN, _GAIN_BOUNDS = 5e-4, (0.005, 0.02)
# Among few matches, or none, any share of the ARI is a sliver of a pair, and each slip raises a new doubt.
_NEGLIGIBLE_PAIRS = 0.3
# In nats at even odds. An oracle that is wrong 42% of the time gives this much.
_NEXT_TO_NOTHING = 0.013
_ANSWERS_TO_CONDEMN = 300
_COIN_LIKE, _FORMLESS = 0.42, 0.05
# Each loose item is two groups, so this is 16 answers an item.
_ANSWERS_A_GROUP = 8


def worth_asking(errors: Errors, allowed: float, with_pair_prior: bool) -> Bools:
    """Mark the risks that answers can still settle, and at a fair price."""
    risks = errors.risks
    least = np.clip(_LEAST_GAIN * allowed * errors.unit, *_GAIN_BOUNDS) * with_pair_prior
    worth: Bools = risks.askable & (risks.chance * risks.pairs >= least)
    return worth


def open_loss(errors: Errors, open_risks: Bools) -> float:
    """Give the part of the expected loss that is due to `open_risks`."""
    return float((errors.risks.chance * errors.risks.pairs) @ open_risks) / errors.unit


def stop_reason(errors: Errors, open_risks: Bools, allowed: float, untestable: float = 0.0) -> str | None:
    """Say "target" once the loss is within what is `allowed`, or "nothing_helps" if it will not get there.

    `untestable` is a loss that is not expected, but that no answers could rule out.
    """
    risks, costly = errors.risks, _DISASTER * max(allowed * errors.unit, _NEGLIGIBLE_PAIRS)
    if (open_risks & (risks.pairs > costly) & (risks.chance > allowed / _DISASTER)).any():
        return None
    if _MARGIN * errors.loss <= allowed and errors.chance_beyond(_FAR_OFF * allowed, _MARGIN) <= _BAD_LUCK:
        return "target" if errors.loss + untestable <= allowed else "nothing_helps"
    still_open, negligible = open_loss(errors, open_risks), _NEGLIGIBLE_PAIRS / errors.unit
    is_mostly_stuck = still_open <= min(errors.loss - still_open, max(allowed / 2, negligible))
    # The second division confines this to projects with next to no matches.
    return "nothing_helps" if is_mostly_stuck or still_open <= negligible / errors.unit else None


def is_noise(errors: Errors, channel: Channel, answers: int) -> bool:
    """Tell whether the answers are about as good as a coin."""
    if answers < _ANSWERS_TO_CONDEMN:
        return False
    if at_even_odds(channel).max() < _NEXT_TO_NOTHING:
        return True
    # Where no cluster forms, the misses are never measured, and the invented matches must tell.
    coin_like = channel.if_different[:, 1::2].sum(axis=1).min() > _COIN_LIKE
    tried = answers > _ANSWERS_A_GROUP * (errors.risks.group.max() + 1)
    return bool(coin_like and tried and 1 - errors.loss < _FORMLESS)
