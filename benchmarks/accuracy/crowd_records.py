"""Real crowd answers on restaurant records, through `samewise cluster`.

    python -m benchmarks.accuracy.crowd_records --data FOLDER

FOLDER holds crowder_restaurant/{items,answers,truth}.csv. The score is pairwise F1.
"""

import argparse
import csv
import io
import subprocess
import sys
from collections import Counter
from pathlib import Path

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from benchmarks.accuracy.records import f1
from samewise.engine.core.arrays import Ints
from samewise.formats import read_labels


def clustered(folder: Path, ids: list[str], *flags: str) -> Ints:
    command = [sys.executable, "-P", "-m", "service.cli", "cluster", str(folder / "items.csv"), "--seed", "0"]
    output = subprocess.run([*command, *flags], check=True, capture_output=True, encoding="utf-8-sig").stdout
    cluster = {row["id"]: int(row["cluster_id"]) for row in csv.DictReader(io.StringIO(output))}
    return np.array([cluster[item] for item in ids])


def majority_vote(answers: Path, ids: list[str]) -> Ints:
    position, votes = {item: index for index, item in enumerate(ids)}, Counter[tuple[int, ...]]()
    with answers.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            votes[tuple(sorted([position[row["left"]], position[row["right"]]]))] += int(row["answer"])
    left, right = np.array(list(+votes)).T
    links = coo_array((np.ones(len(left)), (left, right)), shape=(len(ids), len(ids)))
    return connected_components(links, directed=False)[1].astype(np.int64)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--data", type=Path, required=True)
    folder = parser.parse_args().data / "crowder_restaurant"
    labels, answers = read_labels(folder / "truth.csv"), ["--answers", str(folder / "answers.csv")]
    ids, truth = list(labels), np.unique(list(labels.values()), return_inverse=True)[1]
    for name, found in {
        "majority vote, then connected components": majority_vote(folder / "answers.csv", ids),
        "fields alone": clustered(folder, ids),
        "answers alone": clustered(folder, ids, *answers, "--fields", "[]"),
        "fields and answers": clustered(folder, ids, *answers),
    }.items():
        print(f"{f1(truth, found):.3f}  {name}")


if __name__ == "__main__":
    main()
