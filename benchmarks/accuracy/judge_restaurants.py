"""F1 against cost on the restaurants records: a real model, a simulated expert, and both together.

    python benchmarks/support/flan_endpoint.py        # in its own environment; prints the endpoint
    python -m benchmarks.accuracy.judge_restaurants --data FOLDER --endpoint URL [--budgets 100 300]

FOLDER holds restaurants/{items,truth}.csv. Each run goes through the real service, and its budget is raised
step by step. The model's answer costs 1; the expert's costs 20 and is wrong 1% of the time.
"""

import argparse
import asyncio
import random
from collections.abc import Mapping
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from sklearn.metrics import pair_confusion_matrix

from oracle_adapters import Brief, ChatJudge, HttpTransport, PricedOracle, SimulatedOracle, run_cost_weighted
from oracle_adapters.protocol import Item
from samewise.formats import read_items, read_labels
from service.hosting.stack import Stack, local_stack

# A model this small says no to everything under the default prompt.
PROMPT = (
    "Restaurant A: $left_text\nRestaurant B: $right_text\nAre these the same restaurant? Answer yes or no."
)
TEAMS = {"model": ("model",), "expert": ("expert",), "both": ("model", "expert")}


class NameAndStreet(Brief):
    def text(self, item: Item) -> str:
        return f"{item['name']}, {item['addr']}"


def pairwise_f1(truth: Mapping[str, str], found: Mapping[str, str]) -> float:
    (_, invented), (missed, matched) = pair_confusion_matrix(
        [truth[item] for item in found], [*found.values()]
    )
    return float(2 * matched / (2 * matched + invented + missed))


async def curve(stack: Stack, options: argparse.Namespace, team: str, seed: int) -> list[tuple[float, ...]]:
    """F1, the spend and the expert's share of it, at each budget."""
    data, project = options.data / "restaurants", f"{team}-{seed}"
    items, truth = read_items(data / "items.csv").items, read_labels(data / "truth.csv")
    random.Random(seed).shuffle(items)
    judge = ChatJudge(options.endpoint, "flan-t5-small", template=PROMPT, brief=NameAndStreet(), timeout=600)
    oracles = {
        "model": PricedOracle(judge, cost=1, batch=10),
        "expert": PricedOracle(SimulatedOracle(truth, noise=0.02, seed=seed), cost=20, batch=5),
    }
    points = []
    async with stack.client() as client, HttpTransport(project, stack.url, stack.token) as transport:
        await client.create(project, items, {"strategy": "bayes", "seed": seed, "budget": 0})
        for budget in options.budgets:
            await client.configure(project, budget=budget)
            outcomes = await run_cost_weighted({name: oracles[name] for name in TEAMS[team]}, transport)
            if errors := [outcome for outcome in outcomes.values() if isinstance(outcome, Exception)]:
                raise errors[0]
            status, placed = await client.status(project), (await client.clusters(project))["items"]
            f1 = pairwise_f1(truth, {row["id"]: row["cluster"] for row in placed})
            points.append((f1, status["spent"], status["spent_by_oracle"].get("expert", 0)))
    print(
        f"# {project}: {' '.join(f'{point[0]:.3f}' for point in points)}, {status['stop_reason']}", flush=True
    )
    return points


async def run(options: argparse.Namespace) -> None:
    with TemporaryDirectory() as folder:
        async with local_stack(Path(folder)) as stack:
            curves = {
                team: [await curve(stack, options, team, seed) for seed in range(options.seeds)]
                for team in options.teams
            }
    print(f"\nMedians of {options.seeds} seeds\noracles  budget     F1   spent  on the expert")
    for team, runs in curves.items():
        for budget, points in zip(options.budgets, zip(*runs, strict=True), strict=True):
            f1, spent, on_expert = map(median, zip(*points, strict=True))
            print(f"{team:7} {budget:7,}  {f1:5.3f} {spent:7,.0f}  {on_expert:13,.0f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--endpoint", required=True)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--budgets", type=int, nargs="+", default=[0, 300, 1000, 3000])
    parser.add_argument("--teams", nargs="+", choices=TEAMS, default=list(TEAMS))
    asyncio.run(run(parser.parse_args()))


if __name__ == "__main__":
    main()
