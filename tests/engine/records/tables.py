"""Small made-up tables, in which an item's id is its entity, a dash and a number."""

import random
from collections.abc import Callable, Iterable
from itertools import combinations
from string import ascii_lowercase

from samewise import ActiveClustering

Row = dict[str, object]


def word(dice: random.Random, letters: str = ascii_lowercase) -> str:
    return "".join(dice.choices(letters, k=7))


def people(entities: int = 40, letters: str = ascii_lowercase, first: int = 0) -> list[Row]:
    """One to three rows for each entity, each with a slip in one cell."""
    dice, rows = random.Random(first), []
    for entity in range(first, first + entities):
        cells = {name: f"{word(dice, letters)} {word(dice, letters)}" for name in ("name", "street", "town")}
        for copy in range(1 + entity % 3):
            name, at = dice.choice(list(cells)), dice.randrange(7)
            slip = cells[name][:at] + cells[name][at + 1 :]
            rows.append({"id": f"{entity}-{copy}", **cells, name: slip})
    dice.shuffle(rows)
    return rows


def same(left: str, right: str) -> bool:
    return left.split("-")[0] == right.split("-")[0]


def true_pairs(rows: Iterable[Row]) -> set[tuple[str, str]]:
    return {pair for pair in combinations(sorted(str(row["id"]) for row in rows), 2) if same(*pair)}


def found_pairs(run: ActiveClustering) -> set[tuple[str, str]]:
    cluster = run.clusters()
    return {
        (left, right) for left, right in combinations(sorted(cluster), 2) if cluster[left] == cluster[right]
    }


def f1(run: ActiveClustering, rows: Iterable[Row]) -> float:
    true, found = true_pairs(rows), found_pairs(run)
    return 2 * len(true & found) / (len(true) + len(found))


def answer(run: ActiveClustering, most: int, wrong: float = 0, until: Callable[[], bool] = bool) -> int:
    """Answer in rounds of 20, and return how many answers were given."""
    dice, given = random.Random(1), 0
    while given < most and not until():
        for query in run.ask(20):
            run.tell(
                query.left, query.right, 1 if same(query.left, query.right) != (dice.random() < wrong) else -1
            )
        given += 20
    return given


def persons(count: int, *fields: str) -> list[Row]:
    """Different people, who share 30 first names and 10 towns, and whose surnames share syllables."""
    dice = random.Random(count)
    names, towns = [word(dice)[:5] for _ in range(30)], [word(dice) for _ in range(10)]
    syllables = [word(dice)[:3] for _ in range(25)]
    makers: dict[str, Callable[[], str]] = {
        "first": lambda: dice.choice(names),
        "last": lambda: "".join(dice.choices(syllables, k=3)),
        "street": lambda: f"{dice.randint(1, 200)} {word(dice)} road",
        "town": lambda: dice.choice(towns),
        "phone": lambda: f"07{dice.randrange(10**9):09}",
    }
    return [{"id": f"{number}-0"} | {field: makers[field]() for field in fields} for number in range(count)]
