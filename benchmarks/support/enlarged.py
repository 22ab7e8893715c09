"""splink_historical_50k at any size: `python -m benchmarks.support.enlarged DATA RECORDS FOLDER` writes one.

Each further copy of the table is other people, with the same errors, gaps and cluster sizes. Its names,
places and postcodes go through a cipher of its own, and its years are shifted. Gender and occupation stay.
"""

import csv
import random
import sys
from collections.abc import Iterator
from itertools import count, islice
from pathlib import Path

from samewise.formats import read_labels

TABLE = "splink_historical_50k"
CIPHERED = ("full_name", "first_and_surname", "first_name", "surname", "birth_place", "postcode_fake")
ALPHABETS = ("aeiou", "bcdfghjklmnpqrstvwxyz", "0123456789")


def copies(data: Path) -> Iterator[tuple[dict[str, str], str]]:
    """Yield rows with their true clusters, without end."""
    with (data / TABLE / "items.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    truth, dice = read_labels(data / TABLE / "truth.csv"), random.Random(0)
    yield from ((row, truth[row["id"]]) for row in rows)
    for copy in count(1):
        shuffled = "".join("".join(dice.sample(letters, len(letters))) for letters in ALPHABETS)
        cipher = str.maketrans("".join(ALPHABETS), shuffled)
        for row in rows:
            changed = {name: row[name].translate(cipher) for name in CIPHERED}
            if (year := row["dob"][:4]).isdigit():
                changed["dob"] = f"{int(year) + 3 * copy:04}{row['dob'][4:]}"
            yield row | changed, f"{copy}-{truth[row['id']]}"


def write(data: Path, records: int, folder: Path) -> None:
    """Write items.csv and truth.csv, shuffled."""
    chosen = list(islice(copies(data), records))
    random.Random(0).shuffle(chosen)
    folder.mkdir(parents=True, exist_ok=True)
    with (
        (folder / "items.csv").open("w", encoding="utf-8", newline="") as items,
        (folder / "truth.csv").open("w", encoding="utf-8", newline="") as truth,
    ):
        csv.writer(items).writerow(chosen[0][0])
        csv.writer(items).writerows((row | {"id": at}).values() for at, (row, _) in enumerate(chosen))
        csv.writer(truth).writerows([("id", "cluster"), *enumerate(cluster for _, cluster in chosen)])


if __name__ == "__main__":
    write(Path(sys.argv[1]), int(sys.argv[2]), Path(sys.argv[3]))
