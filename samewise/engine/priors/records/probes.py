"""Questions that test the pair model where its own doubts would not lead."""

import numpy as np

from samewise.engine.core.arrays import NO_INTS, Floats, Ints, among, first_of_each
from samewise.engine.core.pairs import pair_count, pairs_of
from samewise.engine.priors.records.comparison import Likeness
from samewise.engine.priors.records.fields import Agreement
from samewise.engine.priors.records.pool import Pool

# The first questions are about this many likely matches.
_FIRST_SAMPLE = 12
# While the fields may say nothing, this share of the questions, up to so many, are about any two items.
_SUSPECT, _ANY_SHARE, _MOST_OF_ANY = 0.03, 1 / 3, 100
# Some of those cannot be asked, and some are always out, so this share of them is enough.
_ENOUGH = 1 / 3
# Each kind of pair is checked this often, and as often again for each of its first few surprises.
_CHECKS_A_KIND, _SURPRISES_FOLLOWED, _CHECKS_A_ROUND = 2, 3, 2
_CLASHING, _RARE = 0.5, 0.75


class Probes:
    """The draws are fixed, so the same answers lead to the same probes, also after a restart."""

    def __init__(self, pool: Pool) -> None:
        self._pool, near, rng = pool, pool.near, np.random.default_rng(0)
        self._lots = rng.exponential(size=len(pool.left))
        self._any = rng.integers(pair_count(len(pool.table.row_of)), size=_MOST_OF_ANY)
        like, fields = Likeness(*near.likeness), Agreement(*near.fields.transpose(1, 0, 2))
        clashes = [*fields.clash, like.clashing_quantity, like.clashing_codes]
        agreements = [like.shared_code, *(fields.rarity * fields.equal)]
        self._kinds = [(np.flatnonzero(clash > _CLASHING), True) for clash in clashes]
        """The candidates that have a sign, and whether it speaks against a match."""
        self._kinds += [(np.flatnonzero(rarity > _RARE), False) for rarity in agreements]

    def sample(self, chance: Floats, answered: Ints, suspicion: float, checks: Ints) -> Ints:
        """Draw likely matches at first, then a few `checks`, and any pairs while the fields are suspect."""
        if len(answered) < _FIRST_SAMPLE:
            return self._drawn(chance**3, _FIRST_SAMPLE)
        due = self._due(answered)
        heard = among(due, answered)
        # A few usually clear the fields, so each round asks only as many again.
        of_any = due[~heard][: (_FIRST_SAMPLE + heard.sum()) * (suspicion > _SUSPECT)]
        return np.concatenate([checks[:_CHECKS_A_ROUND], of_any])

    def repeats(self, surprises: Ints, suspicion: float) -> Ints:
        """Pick among the matches of unlike rows, which only a second answer tells from slips."""
        return surprises[: _FIRST_SAMPLE * (suspicion > _SUSPECT)]

    def probed(self, answered: Ints) -> float:
        """Say from 0 to 1 how far the sorted `answered` pairs cover the random ones that are due."""
        due = self._due(answered)
        return min(float(among(due, answered).sum()) / max(_ENOUGH * len(due), 1), 1)

    def _due(self, answered: Ints) -> Ints:
        return self._any[: int(_ANY_SHARE * len(answered))]

    def checks(self, chance: Floats, answered: Ints, weight: Floats) -> Ints:
        """Choose pairs that the model decides against a clear sign on which few answers have spoken.

        Twins are joined although their first names clash, and two listings are apart although they share a
        rare code. `chance` is by pair of rows, and `answered` holds the answered pairs' places among those.
        """
        said = np.bincount(answered + 1, weight, len(chance) + 1)[1:]
        heard, chosen = np.isin(np.arange(len(chance)), answered), [NO_INTS]
        for kind, against in self._kinds:
            overridden = (chance[kind] > 0.5) == against
            tried = kind[heard[kind] & (overridden | ((self._pool.near.start[kind] > 0) == against))]
            surprises = int((said[tried] < 0 if against else said[tried] > 0).sum())
            due = _CHECKS_A_KIND * (1 + min(surprises, _SURPRISES_FOLLOWED)) - len(tried)
            untried = kind[overridden & ~heard[kind]]
            if due > 0:
                chosen.append(untried[np.argsort(self._lots[self._pool.first_items[untried]])[:due]])
        rows = np.concatenate(chosen)
        return self._pairs(self._pool.first_items[rows[first_of_each(rows)]])

    def _drawn(self, weight: Floats, size: int) -> Ints:
        turns = self._lots / (weight + 1e-30)
        drawn = np.argpartition(turns, size)[:size] if size < len(turns) else np.arange(len(turns))
        return self._pairs(drawn[np.argsort(turns[drawn])])

    def _pairs(self, candidates: Ints) -> Ints:
        return pairs_of(self._pool.left[candidates], self._pool.right[candidates])
