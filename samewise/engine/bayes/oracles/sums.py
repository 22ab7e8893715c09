"""What each oracle has said about each pair."""

from typing import NamedTuple

from samewise.engine.core.arrays import Floats, Ints


class OracleSums(NamedTuple):
    """Arrays by answered pair and oracle. The answered pairs are the first of the edges."""

    weight: Floats
    """The oracle's part of the pair's log-likelihood ratio."""
    voters: Floats
    voters_for_same: Floats

    def on(self, rows: Ints) -> "OracleSums":
        """Keep these pairs."""
        return OracleSums._make(column[rows] for column in self)
