"""The edits that halve and double the constants of `bayes` and its priors, and the suites that they reach."""

import ast
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from benchmarks.support.mechanisms import IDS, PRIORS, TABLES, Edit

# The first entry that begins a file's path holds. No suite uses grids, local rounds or a saved model.
REACH = {
    "bayes/accuracy": IDS,
    "bayes/asking/grid": (),
    "bayes/likelihood/screens": (),
    "bayes/local": (),
    "bayes/oracles": ("oracles", "annotators"),
    "bayes": IDS + PRIORS,
    "priors/records/attribution": (),
    "priors/records/growing": (),
    "priors/records/matching": (),
    "priors/records/saved": (),
    "priors/records": TABLES,
    "priors/vectors": ("with_vectors",),
    "priors": PRIORS,
}
NOT_TUNED = {"ACROSS", "_MONTHS"}


class Constant(NamedTuple):
    file: str
    name: str
    value: float
    statement: str

    def __str__(self) -> str:
        return f"{self.file}:{self.name}"

    @property
    def suites(self) -> tuple[str, ...]:
        return next(suites for start, suites in REACH.items() if self.file.startswith(start))

    def edit(self, factor: float) -> Edit:
        line = f"{self.name} = {scaled(self.value, factor)!r}"
        return Edit(self.file, self.statement, f"{self.statement}\n{line}", self.suites)


def scaled(value: float, factor: float) -> float:
    """A count stays whole. A number between 0 and 1 may be a probability, so its odds are scaled."""
    if isinstance(value, int):
        return max(int(value * factor), 1)
    return value * factor / (1 - value + value * factor) if 0 < value < 1 else value * factor


def constants(engine: Path) -> Iterator[Constant]:
    for folder in ("bayes", "priors"):
        for path in sorted((engine / folder).rglob("*.py")):
            source, file = path.read_text(encoding="utf-8"), path.relative_to(engine).as_posix()
            for statement in ast.parse(source).body:
                for name, value in numbers_in(statement):
                    # With the line break before it, a statement is not mistaken for the end of another.
                    yield Constant(file, name, value, f"\n{ast.get_source_segment(source, statement)}")


def numbers_in(statement: ast.stmt) -> Iterator[tuple[str, float]]:
    if not isinstance(statement, ast.Assign):
        return
    target, value = statement.targets[0], statement.value
    names, values = (part.elts if isinstance(part, ast.Tuple) else [part] for part in (target, value))
    for name, number in zip(names, values, strict=True) if len(names) == len(values) else ():
        if ast.unparse(number).lstrip("-")[0].isdigit() and isinstance(number, ast.Constant | ast.UnaryOp):
            yield ast.unparse(name), ast.literal_eval(number)


def variants(engine: Path, names: list[str], together: int) -> dict[str, list[Edit]]:
    """Halve and double the named constants, up to `together` neighbours at a time."""
    chosen = [
        constant
        for constant in constants(engine)
        if constant.suites and constant.name not in NOT_TUNED and any(part in str(constant) for part in names)
    ]
    found = {}
    for _, reached in groupby(sorted(chosen, key=lambda each: each.suites), key=lambda each: each.suites):
        alike = list(reached)
        for start in range(0, len(alike), together):
            group = alike[start : start + together]
            name = " to ".join(dict.fromkeys(map(str, (group[0], group[-1]))))
            for change, factor in (("halved", 0.5), ("doubled", 2)):
                found[f"{name} {change}"] = [constant.edit(factor) for constant in group]
    return found
