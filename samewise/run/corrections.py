"""An owner's corrections, and the check that they agree. Pure Python, so the service can run it too."""

import reprlib
from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple, cast

from samewise.errors import ContradictionError, InputError, unknown

_KINDS = ("merge", "move", "take_out")


class Correction(NamedTuple):
    """From now on `items` are in one cluster with `joins`, and never with any of `leaves`."""

    kind: Literal["merge", "move", "take_out"]
    items: Sequence[str]
    joins: Sequence[str] = ()
    leaves: Sequence[str] = ()


def merge(members: Sequence[str], other_members: Sequence[str]) -> Correction:
    """Make two clusters one."""
    if not set(members).isdisjoint(other_members):
        raise InputError("these are already one cluster")
    return Correction("merge", tuple(members), tuple(other_members))


def move(
    item: str, members: Sequence[str], target_members: Sequence[str], along: Sequence[str] = ()
) -> Correction:
    """Move `item` and those `along` out of the cluster of `members`, to the first of `target_members`."""
    if item in target_members:
        raise InputError(f"{reprlib.repr(item)} is already in that cluster")
    going, staying = _parted(members, item, along)
    return Correction("move", going, tuple(target_members[:1]), staying)


def take_out(item: str, members: Sequence[str], along: Sequence[str] = ()) -> Correction:
    """Part `item` from the other `members` of its cluster. Those `along` stay with it."""
    going, staying = _parted(members, item, along)
    if not staying:
        raise InputError(
            "these are the whole cluster" if going[1:] else f"{reprlib.repr(item)} is already alone"
        )
    return Correction("take_out", going, (item,) if going[1:] else (), staying)


def confirm(members: Sequence[str], apart_from: Sequence[str]) -> Correction:
    """Keep a cluster together, and without the items `apart_from`."""
    if inside := set(members).intersection(apart_from):
        raise InputError(f"{reprlib.repr(min(inside))} is in that very cluster", "apart_from")
    return Correction("merge", tuple(members), (), tuple(dict.fromkeys(apart_from)))


def action_of(correction: Correction) -> Literal["merge", "move", "take_out", "confirm"]:
    """Name it as the owner made it. A merge with nothing to join confirms a cluster."""
    return "confirm" if correction.kind == "merge" and not correction.joins else correction.kind


def of_pair(left: str, right: str, value: float) -> Correction:
    """Make an answer hold, and say nothing of any other item."""
    # Either way it is a merge, since the other kinds would release `left` from earlier merges.
    return Correction("merge", (left,), (right,)) if value > 0 else Correction("merge", (left,), (), (right,))


def well_formed(given: Correction) -> Correction:
    """Return a copy of a correction that came from outside, such as a list read from JSON."""
    try:
        kind, *groups = Correction(*given)
        correction = Correction(cast("Any", kind), *map(tuple, groups))
    except TypeError:
        raise InputError("must hold a kind and lists of ids", "correction") from None
    if correction.kind not in _KINDS:
        raise InputError(unknown("kind", kind, _KINDS), "correction.kind")
    if not correction.items or (kind != "merge" and len(correction.items) > 1 and not correction.joins):
        raise InputError("must list one item, or several for a merge or with `joins`", "correction.items")
    return correction


def check_correction(
    new: Correction, in_force: Mapping[int, Correction], sources: Mapping[str, str] | None = None
) -> None:
    """Raise a `ContradictionError` unless `new` can hold along with the earlier corrections, by number.

    `sources` names the source of each item whose source holds no duplicates.
    """
    corrections = [*in_force.values(), new]
    if clash := _clash(corrections):
        # The correction to blame is the latest one without which the rest would agree.
        for position, number in reversed(list(enumerate(in_force))):
            if not _clash(corrections[:position] + corrections[position + 1 :]):
                kind = action_of(in_force[number]).replace("_", " ")
                raise ContradictionError(f"{clash}, because of correction {number} ({kind}); undo that first")
        raise ContradictionError(f"{clash}, because of several earlier corrections; undo those first")
    blocks = blocks_of(effective(corrections))
    seen: dict[str, str] = {}
    for item, block in blocks.items():
        if sources and item in sources and block == blocks.get(new.items[0]):
            other = seen.setdefault(sources[item], item)
            if other != item:
                names = f"{reprlib.repr(other)} and {reprlib.repr(item)}"
                raise ContradictionError(
                    f"{names} are both from {sources[item]!r}, which holds no duplicates"
                )


def check_undo(number: int, in_force: Mapping[int, Correction]) -> None:
    """Raise a `ContradictionError` if the other corrections agree only thanks to this one."""
    if clash := _clash([correction for other, correction in in_force.items() if other != number]):
        raise ContradictionError(f"without correction {number}, {clash}; undo the later ones first")


def effective(corrections: Sequence[Correction]) -> list[Correction]:
    """Release from each merge the items that were later moved or taken out, as long as others remain.

    A merge speaks of two clusters as wholes, so finding a stranger in one does not contradict it.
    """
    singled_out: set[str] = set()
    result = []
    for correction in reversed(corrections):
        kind, items, joins, _ = correction
        if kind == "merge":
            items, joins = (
                [item for item in side if item not in singled_out] or side for side in (items, joins)
            )
        else:
            singled_out.update(items)
        result.append(correction._replace(items=items, joins=joins))
    return result[::-1]


def blocks_of(corrections: Sequence[Correction]) -> dict[str, str]:
    """Map each item that is tied to others to one item that stands for them all."""
    members: dict[str, list[str]] = {}
    for correction in corrections:
        tied = [*correction.items, *correction.joins]
        for item in tied:
            large, small = members.setdefault(tied[0], [tied[0]]), members.setdefault(item, [item])
            if large is not small:
                large, small = sorted((large, small), key=len, reverse=True)
                large += small
                members.update(dict.fromkeys(small, large))
    return {item: block[0] for item, block in members.items()}


def _clash(corrections: Sequence[Correction]) -> str | None:
    blocks = blocks_of(effective(corrections))
    for _, (item, *_), _, leaves in corrections:
        for other in leaves:
            if blocks.get(item, item) == blocks.get(other, other):
                return (
                    f"{reprlib.repr(item)} and {reprlib.repr(other)} would have to be both together and apart"
                )
    return None


def _parted(
    members: Sequence[str], item: str, along: Sequence[str]
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Return the members that go, and those that stay."""
    if strangers := set(along).difference(members):
        cause = f"{reprlib.repr(min(strangers))} is not in the cluster of {reprlib.repr(item)}"
        raise InputError(cause, "along")
    going = dict.fromkeys([item, *along])
    return tuple(going), tuple(member for member in members if member not in going)
