"""What each oracle has said about each pair."""

from typing import NamedTuple

from samewise.engine.core.arrays import Floats, Ints


class Testimony(NamedTuple):
    """Arrays by answered pair and oracle. The answered pairs are the first of the edges."""

    weight: Floats
    """The oracle's part of the pair's log-likelihood ratio."""
    voices: Floats
    voices_for_same: Floats

    def on(self, rows: Ints) -> "Testimony":
        """Keep these pairs."""
        return Testimony._make(column[rows] for column in self)
