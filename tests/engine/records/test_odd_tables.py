"""Any table can be clustered and asked about."""

import math
import random

import pytest

from samewise import ActiveClustering

CELLS = {
    "dates": [
        "1984-03-07",
        "31/31/99",
        "0000-00-00",
        "7 Mar 1984",
        "٠٧/٠٣/١٩٨٤",
        "99999999999 May 1",
        "soon",
    ],
    "phones": ["+999 1234567", "+44 7700 900123", "0000000", "+0 0000000", "(020) 7946-0018 x2", "²²²²²²²"],
    "numbers": [0, -1.5, "1e400", "9" * 400, "$1,299", "12 %", math.pi, "€"],
    "addresses": ["a@b", "@", "<a@b.c>", "a+@b", "a@b@c"],
    "lists": ["a;b", ";", "|", "b | a", "**"],
    "text": ["&#xD800;", "&#99999999;", "8 GB", "9" * 400 + "gb", "😀", "x" * 3000, "a"],
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(25))
def test_a_table_of_odd_cells_and_sources_gives_chances(seed):
    dice = random.Random(seed)
    kinds, sources = dice.sample(list(CELLS), dice.randint(1, 4)), dice.choice([1, 2, 40])
    rows = [
        {"id": str(row), "source": str(dice.randrange(sources))}
        | {kind: dice.choice([*CELLS[kind], None]) for kind in kinds}
        for row in range(dice.choice([2, 3, 30]))
    ]
    run = ActiveClustering(rows, source_field="source", duplicate_free=seed % 3 == 0, seed=0)
    for _ in range(3):
        for query in run.ask(6):
            run.tell(query.left, query.right, dice.choice([-1, 0, 1]))
    assert all(0 <= chance <= 1 for chance in [*run.confidence().values(), run.status().estimated_accuracy])
