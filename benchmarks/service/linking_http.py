"""Two shops' catalogues through the real commands: created, answered over HTTP and exported.

    python -m benchmarks.service.linking_http --data FOLDER [TABLE ...] [--answers 300 1000 2000] [--seeds 3]

A simulated adapter is wrong 10% of the time. The score is the pairwise F1 of the exported file, after the
budget has stopped the project at each of `--answers`. Rows are shuffled.
"""

import argparse
import asyncio
import csv
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.accuracy.records import f1, load
from benchmarks.support.commands import samewise
from service.hosting.stack import local_stack


def write(path, rows):
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


async def settled(client, project, answers):
    while True:
        status = await client.status(project)
        if not status["changes_unfolded"]:
            break
        await asyncio.sleep(0.2)
    if status["answers"] != answers:
        print(f"{project} has {status['answers']} answers, not {answers}: {status['stop_reason']}")


async def curve(stack, folder, name, seed, options):
    rows, truth = load(name, options.data, seed)
    items, labels, exported = (folder / f"{part}.csv" for part in ("items", "truth", "exported"))
    write(items, rows)
    write(labels, [{"id": position, "cluster": cluster} for position, cluster in enumerate(truth)])
    project, scores = f"{name}-{seed}", []
    await samewise(stack, "create", project, items, "--source-field", "source", "--seed", seed, "--budget", 1)
    for budget in options.answers:
        async with stack.client() as client:
            await client.configure(project, budget=budget)
            oracle = ("--truth", labels, "--seed", seed + budget, "--annotators", options.annotators)
            await samewise(stack, "oracle", "simulated", project, *oracle)
            await settled(client, project, budget)
        await samewise(stack, "export", project, "clusters", "-o", exported)
        with exported.open(encoding="utf-8-sig", newline="") as file:
            cluster = {int(row["id"]): int(row["cluster_id"]) for row in csv.DictReader(file)}
        scores.append(f1(truth, np.array([cluster[position] for position in range(len(rows))])))
    return scores


async def measure(options):
    with TemporaryDirectory() as folder:
        async with local_stack(Path(folder) / "data") as stack:
            print(f"{'':16}" + "".join(f"{budget:<15}" for budget in options.answers))
            for name in options.tables:
                runs = [
                    await curve(stack, Path(folder), name, seed, options) for seed in range(options.seeds)
                ]
                cells = [f"{np.median(scores):.3f} ({scores.min():.2f})" for scores in np.array(runs).T]
                print(f"{name:16}" + "".join(f"{cell:15}" for cell in cells), flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("tables", nargs="*", default=["amazon_google", "walmart_amazon"], metavar="TABLE")
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--answers", type=int, nargs="+", default=[300, 1000, 2000])
    parser.add_argument("--annotators", type=int, default=4, help="one is never asked a pair twice")
    parser.add_argument("--seeds", type=int, default=3)
    asyncio.run(measure(parser.parse_args()))


if __name__ == "__main__":
    main()
