"""Pairing the columns of two tables, one with one or one with several."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from samewise.tables.guessing.column import Column
from samewise.tables.guessing.joining import joins
from samewise.tables.guessing.names import mean_other_things
from samewise.tables.guessing.row_pairs import RowPairs
from samewise.tables.guessing.scoring import ENOUGH, SETTLED, Scores, by_names, by_values

# Beyond this many pairs of columns, equal names are taken at their word, and then only names are compared.
_MOST_COMPARED = 5000
_ENOUGH_FOR_THE_LAST = 0.3


class Match(NamedTuple):
    """Positions of columns. Several on one side are the parts of the other side's one, in order."""

    left: tuple[int, ...]
    right: tuple[int, ...]


def match_columns(left: Sequence[Column], right: Sequence[Column], pairs: RowPairs) -> list[Match]:
    """`pairs` are the rows that are probably the same. A column is in one match at most."""
    if len(left) * len(right) > _MOST_COMPARED:
        return _of_wide_tables(left, right, pairs)
    values = np.array([[by_values(one, other, pairs) for other in right] for one in left])
    names = np.array([[by_names(one, other) for other in right] for one in left])
    misleading = _names_mislead(left, right, values)
    names *= not misleading
    swapped = [(b, a) for a, b in pairs]
    found = [(score, Match(a, b)) for score, a, b in joins(left, right, values, names, pairs)]
    found += [(score, Match(a, b)) for score, b, a in joins(right, left, values.T, names.T, swapped)]
    matches: list[Match] = []
    for _, join in sorted(found, reverse=True):
        if not any({*join.left} & {*other.left} or {*join.right} & {*other.right} for other in matches):
            matches.append(join)
    matches += _assigned(values + names, ENOUGH, matches)
    matches += [] if misleading else of_equal_names(left, right, matches)
    rest_left, rest_right = _unmatched(left, right, matches)
    # Tables that agree in most columns, and have as many left, probably agree in those too.
    if 0 < len(rest_left) == len(rest_right) < len(matches):
        possible = [[not mean_other_things(a.names[0], b.names[0]) for b in right] for a in left]
        matches += _assigned((values + names) * possible, _ENOUGH_FOR_THE_LAST, matches)
    return matches


def of_equal_names(left: Sequence[Column], right: Sequence[Column], matches: list[Match]) -> list[Match]:
    """Where nothing speaks for another column, one of the same name is the same."""
    rest_left, rest_right = _unmatched(left, right, matches)
    waiting, found = {right[at].names[0]: at for at in rest_right}, []
    for at in rest_left:
        if name := next(filter(waiting.__contains__, left[at].names), None):
            found.append(Match((at,), (waiting.pop(name),)))
    return found


def _of_wide_tables(left: Sequence[Column], right: Sequence[Column], pairs: RowPairs) -> list[Match]:
    matches = of_equal_names(left, right, [])
    rest_left, rest_right = _unmatched(left, right, matches)
    if not (rest_left and rest_right):
        return matches
    some, others = [left[at] for at in rest_left], [right[at] for at in rest_right]
    if len(some) * len(others) > _MOST_COMPARED:
        found = _assigned(np.array([[by_names(a, b) for b in others] for a in some]), ENOUGH, [])
    else:
        found = match_columns(some, others, pairs)
    return matches + [
        Match(tuple(rest_left[at] for at in a), tuple(rest_right[at] for at in b)) for a, b in found
    ]


def _names_mislead(left: Sequence[Column], right: Sequence[Column], values: Scores) -> bool:
    """Whether the values mostly pair columns with others than their namesakes, as when all are `colN`."""
    namesakes = {match.left: match.right for match in of_equal_names(left, right, [])}
    agree = [namesakes[a] == b for a, b in _assigned(values, SETTLED, []) if a in namesakes]
    return agree.count(False) > max(agree.count(True) - 1, 1)


def _unmatched(left: Sequence[Column], right: Sequence[Column], matches: list[Match]) -> list[list[int]]:
    taken = ({at for match in matches for at in match[side]} for side in (0, 1))
    return [sorted({*range(len(side))} - gone) for side, gone in zip((left, right), taken, strict=True)]


def _assigned(scores: Scores, enough: float, matches: list[Match]) -> list[Match]:
    """The best pairing of the columns that are in none of `matches`."""
    from scipy.optimize import linear_sum_assignment  # Slow to import.

    gains = np.maximum(scores - enough, 0)
    for match in matches:
        gains[list(match.left), :] = gains[:, list(match.right)] = 0
    chosen = zip(*linear_sum_assignment(gains, maximize=True), strict=True)
    return [Match((int(a),), (int(b),)) for a, b in chosen if gains[a, b]]
