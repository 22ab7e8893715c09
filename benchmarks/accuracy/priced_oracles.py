"""What `bayes` spends with several simulated oracles, against the expert alone.

    python -m benchmarks.accuracy.priced_oracles [TEAM ...] [--items 500] [--clusters 10] [--target 0.99]

Every run goes on until it stops by itself. Figures are medians, but for the lowest ARI.
"""

import argparse
from dataclasses import replace
from statistics import median

from samewise.simulation.dataset import synthetic
from samewise.simulation.oracles import SimulatedOracle
from samewise.simulation.summary import first_reaching
from samewise.simulation.trial import Trial

GOAL = 0.99
# Half of the noisy answers are wrong.
EXPERT = SimulatedOracle(noise=0.02, cost=20)
MODEL = SimulatedOracle(noise=0.2, cost=1, confuses=2, repeats=True)
TEAMS = {
    "expert": {"expert": EXPERT},
    "model": {"model": MODEL},
    "both": {"model": MODEL, "expert": EXPERT},
    "useless": {"model": replace(MODEL, noise=1), "expert": EXPERT},
    "sound": {"model": replace(MODEL, confuses=0), "expert": EXPERT},
    "all-confused": {"model": replace(MODEL, confuses=5), "expert": EXPERT},
    "price-5": {"model": replace(MODEL, cost=5), "expert": EXPERT},
    "price-10": {"model": replace(MODEL, cost=10), "expert": EXPERT},
    "capped": {"model": replace(MODEL, cap=2000), "expert": EXPERT},
    "three": {"model": MODEL, "crowd": SimulatedOracle(noise=0.1, cost=4), "expert": EXPERT},
    "swapped": {"model": replace(MODEL, cost=20), "expert": replace(EXPERT, cost=1)},
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("teams", nargs="*", default=list(TEAMS), help=", ".join(TEAMS))
    parser.add_argument("--items", type=int, default=500)
    parser.add_argument("--clusters", type=int, default=10)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--target", type=float, default=GOAL)
    options = parser.parse_args()
    data, settings = synthetic(options.items, options.clusters), {"target": options.target}

    print("team          cost to 0.99  cost at stop  of the first    ARI  lowest  stops")
    baseline = None
    for team in options.teams:
        outcomes = [
            Trial(data, "bayes", TEAMS[team], settings, seed, detailed=False).run()
            for seed in range(options.seeds)
        ]
        to_goal = median(first_reaching(outcome, GOAL, "cost") for outcome in outcomes)
        cost = median(outcome.points[-1].cost for outcome in outcomes)
        scores, baseline = [outcome.points[-1].ari for outcome in outcomes], baseline or cost
        stops = ", ".join(sorted({outcome.stop_reason for outcome in outcomes}))
        print(
            f"{team:13} {to_goal:12,.0f} {cost:13,.0f} {cost / baseline:13.2f}"
            f" {median(scores):6.3f} {min(scores):7.3f}  {stops}",
            flush=True,
        )


if __name__ == "__main__":
    main()
