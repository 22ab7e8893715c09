"""Whether to go on asking."""

import numpy as np

from samewise.engine.bayes.judging.accuracy import Risks
from samewise.engine.bayes.odds import TINY
from samewise.engine.bayes.weighing.information import at_even_odds
from samewise.engine.bayes.weighing.noise import Channel

# A stop needs more than a good mean: twice the allowed error must be this unlikely.
_BAD_LUCK = 0.02
# The stop comes at the first good estimate, which is more often a lucky one.
_MARGIN = 1.5
# A wrong merge or split that costs this many times the allowed error is cheap to check, so it is checked.
_DISASTER = 10
_DRAWS, _DRAWN_RISKS = 400, 500
# In nats at even odds. An oracle that is wrong 42% of the time gives this much.
_NEXT_TO_NOTHING = 0.013
_ANSWERS_TO_CONDEMN = 300
_COIN_LIKE, _FORMLESS = 0.42, 0.05
# Each loose item is two groups, so this is 16 answers an item.
_ANSWERS_A_GROUP = 8


def expected_accuracy(risks: Risks) -> float:
    """Estimate the ARI between the clustering and the truth."""
    return float(np.clip(1 - risks.chance @ risks.cost, 0, 1))


def stop_reason(risks: Risks, channel: Channel, answers: int, target: float) -> str | None:
    """Say "target" once it is reached, or why it will not be: "too_noisy" or "nothing_helps"."""
    if _within(risks, 1 - target) and not _disaster_looms(risks, 1 - target):
        return "target"
    if answers >= _ANSWERS_TO_CONDEMN and _is_noise(risks, channel, answers):
        return "too_noisy"
    open_loss = float(risks.chance @ (risks.cost * risks.askable))
    stuck_loss = float(risks.chance @ risks.cost) - open_loss
    settled = open_loss <= min(stuck_loss, (1 - target) / 2) and not _disaster_looms(risks, 1 - target)
    return "nothing_helps" if settled else None


def _disaster_looms(risks: Risks, allowed: float) -> bool:
    return bool(
        (risks.askable & (risks.cost > _DISASTER * allowed) & (risks.chance > allowed / _DISASTER)).any()
    )


def _is_noise(risks: Risks, channel: Channel, answers: int) -> bool:
    if at_even_odds(channel).max() < _NEXT_TO_NOTHING:
        return True
    # Where no cluster forms, the misses are never measured, and the invented matches must tell.
    coin_like = channel.if_different[:, 1::2].sum(axis=1).min() > _COIN_LIKE
    tried = answers > _ANSWERS_A_GROUP * (risks.group.max() + 1)
    return bool(coin_like and tried and expected_accuracy(risks) < _FORMLESS)


def _within(risks: Risks, allowed: float) -> bool:
    if _MARGIN * (risks.chance @ risks.cost) > allowed:
        return False
    # A misplaced group is missing in one cluster and wrong in another, and that is one event.
    loss = _MARGIN * np.bincount(risks.group, risks.chance * risks.cost)
    chance = np.bincount(risks.group, risks.chance) / 2
    np.maximum.at(chance, risks.group, risks.chance)
    chance = np.clip(_MARGIN * chance, TINY, 1)
    drawn = np.argsort(-(loss**2) / chance)[:_DRAWN_RISKS]
    # Fixed draws keep the verdict a function of the beliefs.
    happens = np.random.default_rng(0).random((_DRAWS, len(drawn))) < chance[drawn]
    losses = happens @ (loss / chance)[drawn] + loss.sum() - loss[drawn].sum()
    return bool((losses > 2 * allowed).mean() <= _BAD_LUCK)
