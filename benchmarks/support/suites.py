"""Short forms of the accuracy benchmarks, for ablation.py. Each yields named costs: less is better."""

import json
import sys
from collections import defaultdict
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.accuracy import (
    bad_annotators,
    bayes_targets,
    honest_stop,
    priced_oracles,
    real_tables,
    vectors,
)
from benchmarks.accuracy.paper import load
from benchmarks.support.playing import Play, recorded, simulated
from samewise.simulation.dataset import synthetic
from samewise.simulation.trial import Trial


def error(score):
    """The floor keeps a perfect score from deciding a ratio alone."""
    return 1.01 - score


def until_stop(name, play):
    while not play.run.done and play.round(max(play.batch, play.answers // 20)):
        pass
    yield f"{name} answers", play.answers
    yield f"{name} error", error(play.ari())


def paper(data, seed):
    for name in ("ecoli", "user_knowledge", "mushrooms"):
        yield (
            "paper answers",
            min(bayes_targets.answers_to_goal(load(data, name).truth, 0.2, "flip", seed, 20_000), 20_000),
        )


def shapes(data, seed):
    for index, shape in enumerate(honest_stop.SHAPES):
        truth = honest_stop.draw_truth(shape, np.random.default_rng([seed, index]))
        yield from until_stop("shapes", Play(truth, simulated(truth, 0.3), seed))


def crowds(data, seed):
    for name in ("landmarks", "allsports200"):
        yield from until_stop("crowds", Play(*recorded(data / name), seed))


def tables(data, seed):
    for name in ("amazon_google", "affiliations", "usb_sticks", "patents", "cora1295", "splink_fake_1000"):
        scores = real_tables.curve(data, [300, 1000], "samewise", "random", name, seed)
        yield "tables error", error(np.mean(scores))


def with_vectors(data, seed):
    for name, items in vectors.data_sets([]):
        if name in ("digits", "exceptions"):
            scores = [
                step.ari for step in vectors.play(items, 0.1, seed, 1000) if step.answers in vectors.MARKS
            ]
            yield "vectors error", error(np.mean(scores))


def oracles(data, seed):
    outcome = Trial(synthetic(200, 10), "bayes", priced_oracles.TEAMS["both"], {}, seed, detailed=False).run()
    yield "oracles cost", float(outcome.points[-1].cost)
    yield "oracles error", error(outcome.points[-1].ari)


def annotators(data, seed):
    yield "annotators answers", int(bad_annotators.play(bad_annotators.HABITS["random"], seed)[0])


SUITES = {
    suite.__name__: suite for suite in (paper, shapes, crowds, tables, with_vectors, oracles, annotators)
}

if __name__ == "__main__":
    folder, seeds, *names = sys.argv[1:]
    figures = defaultdict(list)
    with threadpool_limits(1):
        for each in names:
            for number in range(int(seeds)):
                for figure, cost in SUITES[each](Path(folder), number):
                    figures[figure].append(cost)
    print(json.dumps(figures))
