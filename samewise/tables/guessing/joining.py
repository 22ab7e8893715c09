"""Columns that together hold what one column of the other table does, as `first` and `last` do `name`."""

from collections.abc import Iterator, Sequence
from statistics import fmean

import numpy as np

from samewise.tables.guessing.column import Column, shared_vocabulary
from samewise.tables.guessing.names import are_parts_of, place_in
from samewise.tables.guessing.row_pairs import RowPairs
from samewise.tables.guessing.scoring import ENOUGH, NAME, SETTLED, Scores, by_values
from samewise.tables.guessing.words import words_of

_GAIN_OF_A_PART, _GAIN_OF_A_JOIN = 0.06, 0.25
_MOST_PARTS = 6
_MUCH_VOCABULARY = 1 / 3


def joins(
    wholes: Sequence[Column], parts: Sequence[Column], values: Scores, names: Scores, pairs: RowPairs
) -> Iterator[tuple[float, tuple[int, ...], tuple[int, ...]]]:
    """Yield the score, the whole and its parts in order, wherever several fit far better than any one."""
    scores = values + names
    for at, whole in enumerate(wholes):
        if not whole.has_several_words:
            continue
        elsewhere = np.delete(scores, at, axis=0).max(axis=0, initial=0)
        free = [
            part
            for part in np.argsort(-values[at], kind="stable").tolist()
            if elsewhere[part] < max(SETTLED, scores[at, part]) and _may_be_part(whole, parts[part], pairs)
        ][:_MOST_PARTS]
        if len(free) > 1:
            score, chosen = _best_parts(whole, {part: parts[part] for part in free}, names[at], pairs)
            if len(chosen) > 1 and score > max(ENOUGH, scores[at].max() + _GAIN_OF_A_JOIN):
                yield score, (at,), tuple(sorted(chosen, key=lambda p: (*_place(whole, parts[p], pairs), p)))


def _best_parts(
    whole: Column, candidates: dict[int, Column], names: Scores, pairs: RowPairs
) -> tuple[float, list[int]]:
    """Add the best other candidate for as long as that helps."""

    def score_of(chosen: list[int]) -> float:
        joined = Column.joined([candidates[part] for part in chosen])
        # Two usual parts say more than equal names do: nothing else explains them.
        is_usual = len(chosen) > 1 and are_parts_of(whole.names[0], [candidates[p].names[0] for p in chosen])
        return by_values(whole, joined, pairs) + (
            NAME + _GAIN_OF_A_JOIN if is_usual else float(names[chosen[0]])
        )

    score, chosen = 0.0, list[int]()
    while rest := [part for part in candidates if part not in chosen]:
        better, part = max((score_of([*chosen, part]), part) for part in rest)
        if chosen and better < score + _GAIN_OF_A_PART:
            break
        score, chosen = better, [*chosen, part]
    return score, chosen


def _may_be_part(whole: Column, part: Column, pairs: RowPairs) -> bool:
    if not part.sample or part.is_serial:
        return False
    if are_parts_of(whole.names[0], part.names[:1]):
        return True
    filled = [(a, b) for a, b in pairs if whole.cells[a] and part.trigrams(b)]
    held = [len(whole.trigrams(a) & part.trigrams(b)) / len(part.trigrams(b)) for a, b in filled]
    return 2 * sum(held) > len(held) or (
        not part.amounts and shared_vocabulary(whole, part) > _MUCH_VOCABULARY
    )


def _place(whole: Column, part: Column, pairs: RowPairs) -> tuple[float, int]:
    """Where the part's first word stands in the whole, by the paired rows and then by the names."""
    found = [(words_of(whole.cells[a]), words_of(part.cells[b])) for a, b in pairs]
    places = [words.index(own[0]) / len(words) for words, own in found if own and own[0] in words]
    usual = place_in(whole.names[0], part.names[0]) or 0
    return fmean(places) if places else min(usual / 4, 1), usual
