"""What became of each row between two versions of a table."""

from collections import Counter, defaultdict, deque
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from samewise.formats.table import text_of
from samewise.tables.correspondence import Row
from samewise.tables.guessing.column import is_serial

# A value that more rows have does not tell which of them was edited.
_MOST_HOLDERS = 20

Cells = frozenset[tuple[str, str]]


@dataclass(frozen=True)
class Edits:
    unchanged: dict[str, str]
    """Each unchanged row's new id, by its old one."""
    added: list[str]
    changed: list[str]
    removed: list[str]
    """By their old ids."""


def edits(
    before: Sequence[Row],
    after: Sequence[Row],
    *,
    numbered: bool,
    regrouped: bool = False,
    replaced: Collection[str] = (),
) -> Edits:
    """Rows are known by what they say, so they may move or be numbered anew.

    With `numbered`, an id is only a row's place. `regrouped` says that the columns were read as other
    fields. The ids in `replaced` have changed in a way that the rows do not show.
    """
    old_names, new_names = _names(before), _names(after)
    shared = old_names & new_names
    # A column more or less leaves a row the same, as long as most of it can still be compared.
    compared = shared if 2 * len(shared) > len(old_names) else old_names | new_names
    old, new = ({str(row["id"]): _cells(row, compared) for row in rows} for rows in (before, after))
    waiting_old = [name for name in old if name not in replaced]
    waiting_new = [name for name in new if name not in replaced]
    unchanged: dict[str, str] = {}

    def pair_by(old_keys: Mapping[str, Hashable], new_keys: Mapping[str, Hashable]) -> None:
        """A row whose key is empty pairs with none."""
        taken, alike = set(unchanged.values()), defaultdict[Hashable, deque[str]](deque)
        for name in waiting_new:
            if name not in taken and (found := new_keys[name]):
                alike[found].append(name)
        for name in waiting_old:
            if name not in unchanged and (names := alike.get(old_keys[name])):
                unchanged[name] = names.popleft()

    if not numbered:
        pair_by(*({name: (name, cells) for name, cells in rows.items()} for rows in (old, new)))
    pair_by(old, new)
    if counters := {name for name in shared if _counts_rows(before, name) and _counts_rows(after, name)}:
        pair_by(
            *({str(row["id"]): _cells(row, compared - counters) for row in rows} for rows in (before, after))
        )
    if regrouped or old_names != shared != new_names:
        pair_by(*({str(row["id"]): _words(row) for row in rows} for rows in (before, after)))

    kept = set(unchanged.values())
    gone = {name: cells for name, cells in old.items() if name not in unchanged}
    come = {name: cells for name, cells in new.items() if name not in kept}
    changed = _most_alike(gone, come) if numbered else {name: name for name in come if name in gone}
    edited = set(changed.values())
    added, removed = (
        [name for name in come if name not in changed],
        [name for name in gone if name not in edited],
    )
    return Edits(unchanged, added, list(changed), removed)


def _names(rows: Iterable[Row]) -> set[str]:
    return {name for row in rows for name in row} - {"id"}


def _cells(row: Row, names: set[str]) -> Cells:
    """A spreadsheet's 7 is a CSV file's "7"."""
    return frozenset((name, text) for name, cell in row.items() if name in names and (text := text_of(cell)))


def _counts_rows(rows: Iterable[Row], name: str) -> bool:
    return is_serial([text_of(row.get(name)) for row in rows])


def _words(row: Row) -> frozenset[str]:
    return frozenset(word for name, cell in row.items() if name != "id" for word in text_of(cell).split())


def _most_alike(gone: Mapping[str, Cells], come: Mapping[str, Cells]) -> dict[str, str]:
    """For each new row, the old one that has at least half of its values, if there is one."""
    holders = defaultdict(list)
    for name, cells in gone.items():
        for cell in cells:
            holders[cell].append(name)
    found: dict[str, str] = {}
    for name, cells in come.items():
        rare = (holders[cell] for cell in sorted(cells) if len(holders[cell]) <= _MOST_HOLDERS)
        for other, _ in Counter(other for some in rare for other in some if other not in found).most_common(
            1
        ):
            if 2 * len(cells & gone[other]) >= len(cells):
                found[other] = name
    return {name: other for other, name in found.items()}
