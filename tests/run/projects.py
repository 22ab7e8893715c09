"""Small planted projects for the library's tests. The item "17" is in the true cluster 17 % clusters."""

import numpy as np

from samewise import Answer


def ids(count):
    return [str(number) for number in range(count)]


def pairs_in(queries):
    return [frozenset((query.left, query.right)) for query in queries]


def groups_of(run):
    groups = {}
    for item, cluster in run.clusters().items():
        groups.setdefault(cluster, set()).add(item)
    return {frozenset(group) for group in groups.values()}


def planted(count, clusters):
    return {frozenset(ids(count)[first::clusters]) for first in range(min(count, clusters))}


def truth(left, right, clusters):
    return 1 if int(left) % clusters == int(right) % clusters else -1


def all_answers(count, clusters, annotator=None):
    return [Answer(a, b, truth(a, b, clusters), annotator) for a in ids(count) for b in ids(int(a))]


def play(run, clusters, *, batch=20, wrong=0.0, rounds=2000, until=None):
    """Answer until the run is done, or `until()` holds. Return the answers."""
    rng, answers = np.random.default_rng(0), []
    for _ in range(rounds):
        if until() if until else run.done:
            break
        for query in run.ask(batch):
            value = truth(query.left, query.right, clusters) * (-1 if rng.random() < wrong else 1)
            run.tell(query.left, query.right, value)
            answers.append(Answer(query.left, query.right, value, oracle=query.oracle))
    return answers
