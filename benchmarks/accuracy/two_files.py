"""Real tables split into two files with other column names: is the guess right, and what does F1 lose?

    python -m benchmarks.accuracy.two_files --data FOLDER [TABLE ...] [--answers 0 300] [--guess-only]

A table is split by its `source` column, or else at random. Each file numbers its rows from 1, and the second
has its columns in another order. The guess is tried in several cases:

  opaque     every column of both files is called col1, col2 ..., so equal names mean nothing
  swapped    the second file's columns bear each other's names
  partial    opaque, and each file lacks a column that the other has
  small      opaque, with 30 rows a file, of which 10 have a partner
  strangers  opaque, and no row has a partner
  joined     opaque, and the first file has two or three columns as one

"right" counts the runs in which every group of columns is right. F1 is that of the opaque files, read
from disk, beside that of the one table with `source_field`, with simulated answers that are 10% wrong.
"""

import argparse
import random
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.accuracy.records import f1, load
from samewise import ActiveClustering
from samewise.formats import read_items, write_rows
from samewise.formats.table import text_of
from samewise.tables.stacking import stack

LINKED = ["amazon_google", "walmart_amazon", "dblp_acm"]
CASES = ["opaque", "swapped", "partial", "small", "strangers", "joined"]
JOINED = {
    "febrl3": [("given_name", "surname"), ("street_number", "address_1", "suburb")],
    "splink_fake_1000": [("surname", "first_name")],
    "restaurants": [("addr", "city")],
    "crowder_restaurant": [("addr", "city")],
}


def halves(rows, truth, case, dice):
    """The positions of each file's rows."""
    if "source" in rows[0]:
        sources = sorted({row["source"] for row in rows})
        sides = [[at for at, row in enumerate(rows) if row["source"] == source] for source in sources]
    else:
        sides = [list(range(start, len(rows), 2)) for start in (0, 1)]
    if case == "strangers":
        return [[at for at in side if truth[at] % 2 == number] for number, side in enumerate(sides)]
    if case == "small":
        first, second = ({truth[at]: at for at in side} for side in sides)
        shared = [cluster for cluster in first if cluster in second][:10]
        apart = [[at for at in side if truth[at] % 2 == number][:20] for number, side in enumerate(sides)]
        sides = [
            list({own[c] for c in shared} | {*rest}) for own, rest in zip((first, second), apart, strict=True)
        ]
        return [dice.sample(side, len(side)) for side in sides]
    return sides


def split(name, rows, truth, case, seed):
    """Return the two tables, their rows' positions, and the right groups of (source, column)."""
    dice, fields = random.Random(seed), [field for field in rows[0] if field not in ("id", "source")]
    layouts = [[(field,) for field in fields], [(field,) for field in dice.sample(fields, len(fields))]]
    if case == "partial":
        for layout, lacking in zip(layouts, dice.sample(fields, 2), strict=True):
            layout.remove((lacking,))
    for parts in JOINED[name] if case == "joined" else ():
        layouts[0] = [parts, *(column for column in layouts[0] if column[0] not in parts)]
    tables, groups, sides = {}, {}, halves(rows, truth, case, dice)
    whole_of = {part: parts for parts in layouts[0] for part in parts}
    for source, layout, side in zip("ab", layouts, sides, strict=True):
        names = fields if case == "swapped" else [f"col{at + 1}" for at in range(len(layout))]
        tables[source] = [
            {"id": str(number)}
            | {
                new: " ".join(text_of(rows[at].get(part)) for part in parts)
                for new, parts in zip(names, layout, strict=True)
            }
            for number, at in enumerate(side, 1)
        ]
        for new, parts in zip(names, layout, strict=True):
            groups.setdefault(whole_of.get(parts[0], parts), set()).add((source, new))
    return tables, sides, groups


def guess(name, rows, truth, case, seed):
    """Return the fields that the guess has wrong, and its CPU seconds."""
    tables, _, groups = split(name, rows, truth, case, seed)
    start = time.process_time()
    fields = stack(tables, {}).fields.values()
    found = [{(source, part) for source, parts in group.items() for part in parts} for group in fields]
    return [
        "+".join(field) for field, group in groups.items() if group not in found
    ], time.process_time() - start


def curve(run, cluster_of, marks, seed):
    rng, given, scores = np.random.default_rng([seed, 1]), 0, []
    for mark in marks:
        while given < mark:
            for query in run.ask(min(max(given // 8, 10), mark - given)):
                is_same = cluster_of[query.left] == cluster_of[query.right]
                run.tell(query.left, query.right, 1 if is_same != (rng.random() < 0.1) else -1)
                given += 1
        scores.append(f1(np.array([cluster_of[item] for item in run.clusters()]), run.labels()))
    return scores


def curves(name, rows, truth, marks, seed):
    tables, sides, _ = split(name, rows, truth, "opaque", seed)
    with tempfile.TemporaryDirectory() as folder:
        for (source, table), suffix in zip(tables.items(), ("csv", "jsonl"), strict=True):
            write_rows(
                path := Path(folder, f"{source}.{suffix}"), list(table[0]), (list(r.values()) for r in table)
            )
            tables[source] = read_items(path).items
    ids = {
        f"{source}:{n}": truth[at]
        for source, side in zip("ab", sides, strict=True)
        for n, at in enumerate(side, 1)
    }
    # The same order of rows, since another one draws other questions, and other wrong answers to them.
    one = ActiveClustering([rows[at] for side in sides for at in side], seed=seed, source_field="source")
    return (
        curve(one, {row["id"]: cluster for row, cluster in zip(rows, truth, strict=True)}, marks, seed),
        curve(ActiveClustering(tables, seed=seed), ids, marks, seed),
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("tables", nargs="*", default=LINKED, metavar="TABLE")
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--cases", nargs="*", choices=CASES, default=CASES)
    parser.add_argument("--answers", type=int, nargs="+", default=[0, 300])
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--guess-only", action="store_true")
    options = parser.parse_args()
    for name in options.tables:
        loaded = [(*load(name, options.data, seed), seed) for seed in range(options.seeds)]
        for case in (case for case in options.cases if case != "joined" or name in JOINED):
            wrong, seconds = zip(*(guess(name, *data, case, seed) for *data, seed in loaded), strict=True)
            right = f"right {wrong.count([])}/{len(wrong)}"
            print(f"{name:24}{case:11}{right}  {np.median(seconds):.1f} s", *filter(None, wrong), flush=True)
        if not options.guess_only and "source" in loaded[0][0][0]:
            scores = np.array([curves(name, *data, options.answers, seed) for *data, seed in loaded])
            for mark, (one, two) in zip(options.answers, scores.T, strict=True):
                medians = f"one table {np.median(one):.3f}, two files {np.median(two):.3f}"
                print(f"{name:24}F1 at {mark}: {medians}, by seed {np.round(two - one, 3)}", flush=True)


if __name__ == "__main__":
    main()
