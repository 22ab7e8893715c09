"""The rules by which a cluster's values of one field become one."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence

from samewise.errors import InputError, unknown
from samewise.formats.table import Cell, listed, text_of
from samewise.results.dates import moments
from samewise.results.placed import Placed

Filled = Sequence[tuple[Placed, Cell]]
"""The members that have a value, each with its value. There is at least one."""
Rule = Callable[[Filled], Cell]

SEPARATOR = "; "
_WORDING = "commonest, longest, all, newest:COLUMN or source:NAME"


def commonest(filled: Filled) -> Cell:
    """The value that most rows have, then the fullest, then the first."""
    counts = Counter(_text(cell) for _, cell in filled)
    return max((cell for _, cell in filled), key=lambda cell: (counts[_text(cell)], len(_text(cell))))


def longest(filled: Filled) -> Cell:
    return _best_by(lambda _, cell: len(_text(cell)))(filled)


def all_distinct(filled: Filled) -> Cell:
    texts = dict.fromkeys(_text(cell) for _, cell in filled)
    return SEPARATOR.join(texts) if len(texts) > 1 else filled[0][1]


class Rules:
    """Reads rules for these items, whose `fields` they may name."""

    def __init__(self, placed: Sequence[Placed], fields: Sequence[str], source_field: str | None) -> None:
        self._placed, self._fields, self._source_field = placed, fields, source_field

    def by_field(self, given: Mapping[str, str]) -> dict[str, Rule]:
        """`*` stands for every field that has no rule of its own."""
        if not isinstance(given, Mapping):
            raise InputError("must map each field's name to its rule", "rules")
        for name in given:
            if name != "*" and name not in self._fields:
                raise InputError(unknown("field", name, self._fields), "rules")
        rules = {name: self._read(text, f"rules.{name}") for name, text in given.items()}
        usual = {
            name: all_distinct if name == self._source_field else rules.get("*") for name in self._fields
        }
        return {name: rules.get(name) or usual[name] or commonest for name in self._fields}

    def _read(self, text: object, where: str) -> Rule:
        match str(text).partition(":"):
            case "commonest", "", "":
                return commonest
            case "longest", "", "":
                return longest
            case "all", "", "":
                return all_distinct
            case "newest", ":", column:
                return self._newest(column, where)
            case "source", ":", source:
                return self._preferring(source, where)
        raise InputError(f"a rule is {_WORDING}, not {text!r}", where)

    def _newest(self, column: str, where: str) -> Rule:
        if column not in self._fields:
            raise InputError(unknown("field", column, self._fields), where)
        cells = defaultdict(list)
        for each in self._placed:
            cells[self._source(each)].append(_text(each.item.get(column)))
        # Each table has its own way with days and months.
        times = {source: moments(own) for source, own in cells.items()}
        if not any(times.values()):
            raise InputError(f"the field {column!r} holds no dates", where)
        undated = float("-inf")
        return _best_by(lambda each, _: times[self._source(each)].get(_text(each.item.get(column)), undated))

    def _preferring(self, source: str, where: str) -> Rule:
        if self._source_field is None:
            raise InputError("the items have no sources; bring several tables, or set source_field", where)
        if source not in (sources := list(dict.fromkeys(map(self._source, self._placed)))):
            raise InputError(f"no item is from {source!r}; the sources are {listed(sources)}", where)
        return _best_by(lambda each, _: self._source(each) == source)

    def _source(self, each: Placed) -> str:
        return text_of(each.item.get(self._source_field or ""))


def _best_by(merit: Callable[[Placed, Cell], float]) -> Rule:
    """The commonest of the values that have the most merit."""

    def rule(filled: Filled) -> Cell:
        most = max(merit(*entry) for entry in filled)
        return commonest([entry for entry in filled if merit(*entry) == most])

    return rule


def _text(cell: Cell) -> str:
    return text_of(cell).strip()
