"""Whether to go on asking, and for about how long."""

import numpy as np

from samewise.engine.arrays import Floats
from samewise.engine.bayes.accuracy import Risks
from samewise.engine.bayes.beliefs import Beliefs
from samewise.engine.bayes.information import GRID, information_tables
from samewise.engine.bayes.noise import Channel
from samewise.engine.bayes.odds import log_odds_of, sums

# A stop needs more than a good mean: twice the allowed error must be this unlikely.
_BAD_LUCK = 0.04
_DRAWS, _DRAWN_RISKS = 400, 500
# In nats at even odds. An oracle that is wrong 42% of the time gives this much.
_NEXT_TO_NOTHING = 0.013
_ANSWERS_TO_CONDEMN = 300


def expected_accuracy(risks: Risks) -> float:
    """Estimate the ARI between the clustering and the truth."""
    return float(np.clip(1 - risks.chance @ risks.cost, 0, 1))


def stop_reason(risks: Risks, channel: Channel, answers: int, target: float) -> str | None:
    """Say "target" once it is reached, or why it will not be: "too_noisy" or "nothing_helps"."""
    if _within(risks.chance, risks.cost, 1 - target):
        return "target"
    if (
        answers >= _ANSWERS_TO_CONDEMN
        and information_tables(channel)[:, len(GRID) // 2].max() < _NEXT_TO_NOTHING
    ):
        return "too_noisy"
    open_loss = float(risks.chance @ (risks.cost * risks.askable))
    stuck_loss = float(risks.chance @ risks.cost) - open_loss
    return "nothing_helps" if open_loss <= min(stuck_loss, (1 - target) / 2) else None


def answers_needed(beliefs: Beliefs, risks: Risks, channel: Channel, target: float) -> int:
    """Add up a search and a confirmation for as many doubtful groups as the target needs settled."""
    count, meetings = len(beliefs.settled), beliefs.meetings
    oracle = information_tables(channel)[:, len(GRID) // 2].argmax()
    same, different = channel.if_same[oracle], channel.if_different[oracle]
    confirming = max(float(same @ np.log(same / different)), _NEXT_TO_NOTHING)
    telling = max(float(np.abs(same - different).sum() / 2), _NEXT_TO_NOTHING)

    loss = sums(risks.group, risks.chance * risks.cost, count)
    squares = sums(meetings.group, beliefs.chance**2 * ~beliefs.staying, count) + beliefs.settled**2
    agreement = np.clip(squares + beliefs.unmet**2 * beliefs.over_unmet(beliefs.mass**2), 1e-9, 1)
    allowed = max(1 - target, 1e-4)
    gap = np.maximum(np.log(2 / allowed) - np.maximum(log_odds_of(agreement), 0), 0)
    work = np.maximum((1 / agreement - 1) / 2 / telling**2 + gap / confirming, 1)
    order = np.argsort(-loss / work)
    left_before = loss.sum() - np.cumsum(loss[order]) + loss[order]
    return max(int(work[order][left_before > allowed].sum()), 1)


def _within(chance: Floats, cost: Floats, allowed: float) -> bool:
    loss = chance * cost
    if loss.sum() > allowed:
        return False
    drawn = np.argsort(-loss * cost)[:_DRAWN_RISKS]
    # Fixed draws keep the verdict a function of the beliefs.
    happens = np.random.default_rng(0).random((_DRAWS, len(drawn))) < chance[drawn]
    losses = happens @ cost[drawn] + loss.sum() - loss[drawn].sum()
    return bool((losses > 2 * allowed).mean() <= _BAD_LUCK)
