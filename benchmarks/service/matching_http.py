"""What one `match` costs over HTTP, against a status request, and whether it holds up answers.

    python -m benchmarks.service.matching_http --data FOLDER [--table splink_historical_50k]

Requests go one after the other, on one connection. Each answer starts a round, so the matches beside the
answers share their worker with rounds that never stop.
"""

import argparse
import asyncio
import time
from itertools import cycle
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.accuracy.matching import held_back
from benchmarks.accuracy.records import load
from benchmarks.service.large_project import PROJECT, wait_for_first_round
from service.hosting.stack import local_stack

CALLS = 200


async def timed(call):
    began = time.perf_counter()
    await call
    return 1000 * (time.perf_counter() - began)


def report(name, times, baseline):
    least, median, slow = np.percentile(times, [0, 50, 95])
    print(f"{name:28}{least:8.2f}{median:8.2f}{slow:8.2f}{median / np.median(baseline):8.1f}", flush=True)


async def answering(client, truth):
    """Time the posting of answers, which come at the pace of a busy team."""
    times = []
    while len(times) < CALLS // 2:
        for query in (await client.lease(PROJECT, "ann", count=10, wait=30))["queries"]:
            same = truth[int(query["left"]["id"])] == truth[int(query["right"]["id"])]
            times.append(
                await timed(client.answer(PROJECT, [{"query_id": query["id"], "value": 1 if same else -1}]))
            )
            await asyncio.sleep(0.03)
    return times


async def measure(options):
    rows, truth = load(options.table, options.data, 0)
    staying, *new = held_back(truth, 0)
    records = cycle([rows[at] for at in np.random.default_rng(0).permutation(np.concatenate(new))])
    with TemporaryDirectory() as folder:
        async with local_stack(Path(folder)) as stack, stack.client() as client:
            await client.create(PROJECT, [rows[at] for at in staying], {"seed": 0, "target": None})
            await wait_for_first_round(client)

            def match():
                return timed(client.match(PROJECT, [next(records)]))

            print(f"The first match, which builds the index: {await match():.0f} ms")
            print(f"{'':28}   least  median     95%   ratio")
            statuses, matches = np.array(
                [(await timed(client.status(PROJECT)), await match()) for _ in range(CALLS)]
            ).T
            report("status, ms", statuses, statuses)
            report("match", matches, statuses)
            alone = await answering(client, truth)
            report("answer", alone, alone)
            beside, matches = asyncio.create_task(answering(client, truth)), []
            while not beside.done():
                matches.append(await match())
            report("answer, beside matches", beside.result(), alone)
            report("match, beside answers", matches, statuses)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--table", default="splink_historical_50k")
    asyncio.run(measure(parser.parse_args()))


if __name__ == "__main__":
    main()
