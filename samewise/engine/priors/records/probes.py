"""Questions that test the pair model where its own doubts would not lead."""

import numpy as np

from samewise.engine.arrays import NO_INTS, Floats, Ints, distinct
from samewise.engine.pairs import pair_count, pairs_of
from samewise.engine.priors.records.comparison import Likeness
from samewise.engine.priors.records.fields import Agreement
from samewise.engine.priors.records.pool import Pool
from samewise.engine.priors.records.tokens import Singles

_FIRST_SAMPLE, _SAMPLE_GROWTH = 12, 2.0
# While the fields may say nothing, this share of the questions, up to so many, are about any two items.
_SUSPECT, _ANY_SHARE, _MOST_OF_ANY = 0.03, 1 / 3, 40
# Each kind of difference is checked this often, and as often again for each of its first few refusals.
_CHECKS_A_KIND, _REFUSALS_FOLLOWED = 2, 3
_CLEAR = 0.5


class Probes:
    """The draws are fixed, so the same answers lead to the same probes, also after a restart."""

    def __init__(self, pool: Pool) -> None:
        self._pool, near, rng = pool, pool.near, np.random.default_rng(0)
        self._lots = rng.exponential(size=len(pool.left))
        self._any = rng.integers(pair_count(len(pool.table.row_of)), size=_MOST_OF_ANY)
        like = Likeness(*near.likeness)
        clashes = [
            *near.fields[:, Agreement._fields.index("clash")],
            like.clashing_quantity,
            like.clashing_codes,
        ]
        self._kinds = [np.flatnonzero(clash > _CLEAR) for clash in clashes]
        """For each kind of clear difference, the candidates that have it."""
        self._first_items = np.searchsorted(pool.origin, np.arange(len(near.left)))

    def sample(self, chance: Floats, answered: int, suspicion: float) -> Ints:
        """Draw likely matches at first, and then candidates in proportion to their doubt.

        The best questions are about unusual pairs, so a model that saw only those would misjudge the rest.
        """
        if answered < _FIRST_SAMPLE:
            return self._drawn(chance**3, _FIRST_SAMPLE)
        of_any = self._any[: int(_ANY_SHARE * answered) * (suspicion > _SUSPECT)]
        return np.append(self._drawn(chance * (1 - chance), int(_SAMPLE_GROWTH * answered**0.5)), of_any)

    def checks(self, chance: Singles, answered: Ints, weight: Floats) -> Ints:
        """Choose likely matches that differ in a way that few answers have spoken on, as twins do.

        `chance` is by pair of rows, and `answered` holds the answered pairs' places among those, or -1.
        """
        heard, refused = np.zeros((2, len(chance) + 1), np.bool_)
        heard[answered], refused[answered[weight < 0]] = True, True
        joined, chosen = (chance > 0.5) | (self._pool.near.start > 0), [NO_INTS]
        for kind in self._kinds:
            alike = kind[joined[kind]]
            due = _CHECKS_A_KIND * (1 + min(refused[alike].sum(), _REFUSALS_FOLLOWED)) - heard[alike].sum()
            unheard = alike[~heard[alike] & (chance[alike] > 0.5)]
            chosen.append(unheard[np.argsort(-chance[unheard], kind="stable")[: max(due, 0)]])
        return self._pairs(self._first_items[distinct(np.concatenate(chosen))])

    def _drawn(self, weight: Floats, size: int) -> Ints:
        turns = self._lots / (weight + 1e-30)
        drawn = np.argpartition(turns, size)[:size] if size < len(turns) else np.arange(len(turns))
        return self._pairs(drawn[np.argsort(turns[drawn])])

    def _pairs(self, candidates: Ints) -> Ints:
        return pairs_of(self._pool.left[candidates], self._pool.right[candidates])
