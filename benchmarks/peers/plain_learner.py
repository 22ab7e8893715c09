"""The floor that the records prior must stay above: nearest rows, a few cosines and a logistic model.

It knows that 10% of the answers are wrong, and its first weights suit tables of products.
"""

import heapq
import re
from collections import defaultdict

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit
from sklearn.feature_extraction.text import TfidfVectorizer

from samewise import Query
from samewise.engine.priors.records.tokens import bags_of
from samewise.engine.priors.records.top_products import top_products

WRONG = 0.1
# For the cosines of trigrams, words and codes, each side's shortfall, each other's best, and the intercept.
FIRST_WEIGHTS = [5.0, 2.0, 2.0, -8.0, -8.0, 1.5, -5.0]
SPREAD = 3.0
# Columns of longer cells, such as descriptions, only count by their own cosine.
LONG = 150


def vectors(texts, **how):
    try:
        return TfidfVectorizer(sublinear_tf=True, dtype=np.float32, **how).fit_transform(texts)
    except ValueError:  # No text holds a token.
        return vectors(["none"] * len(texts)) * 0


def trigrams(texts):
    return vectors(texts, analyzer="char_wb", ngram_range=(3, 3))


def codes(text):
    return [word for word in re.sub(r"[-/.]", "", text.lower()).split() if re.search(r"\d", word)]


def nearest(matrix, sources):
    """Pair each row with its 10 nearest of another source, or its 25 nearest if there is one source."""
    names = np.unique(sources)
    found = []
    for name in names:
        own = np.flatnonzero(sources == name)
        others, count = (np.flatnonzero(sources != name), 10) if len(names) > 1 else (own, 26)
        begin, top = top_products(bags_of(matrix[own]), bags_of(matrix[others].T.tocsr()), count)
        found.append(np.sort([np.repeat(own, np.diff(begin)), others[top]], axis=0))
    left, right = np.unique(np.hstack(found), axis=1)
    return left[left != right], right[left != right]


class PlainLearner:
    """Asks and is told as `ActiveClustering` is. Ids must be the rows' positions."""

    def __init__(self, rows):
        names = [name for name in rows[0] if name not in ("id", "source")]
        columns = [[str(row[name] or "") for row in rows] for name in names]
        short = [cells for cells in columns if np.mean([len(cell) for cell in cells]) < LONG] or columns
        whole = [" ".join(cells) for cells in zip(*short, strict=True)]
        self.count, spelling = len(rows), trigrams(whole)
        self.left, self.right = nearest(spelling, np.array([row.get("source", "") for row in rows]))
        views = [spelling, vectors(whole), vectors(whole, analyzer=codes), *map(trigrams, columns)]
        cosines = [np.asarray(view[self.left].multiply(view[self.right]).sum(1)).ravel() for view in views]
        best = np.zeros(self.count)
        for side in (self.left, self.right):
            np.maximum.at(best, side, cosines[0])
        behind = np.sort([best[self.left] - cosines[0], best[self.right] - cosines[0]], axis=0)
        ones = np.ones(len(self.left))
        self.features = np.column_stack([*cosines[:3], *behind, behind[1] == 0, ones, *cosines[3:]])
        self.first = self.weights = np.pad(FIRST_WEIGHTS, (0, len(names)))
        self.said = np.zeros(len(self.left))
        self.position = {pair: at for at, pair in enumerate(zip(self.left, self.right, strict=True))}

    def ask(self, count):
        doubtful = np.argsort(np.abs(self.log_odds()))[:count]
        return [Query(str(self.left[at]), str(self.right[at])) for at in doubtful]

    def tell(self, left, right, value):
        self.said[self.position[int(left), int(right)]] += value * np.log((1 - WRONG) / WRONG)

    def log_odds(self):
        features, lift = self.features[self.said != 0], np.expm1(self.said[self.said != 0])

        def loss(weights):
            chance, strain = expit(features @ weights), (weights - self.first) / SPREAD
            slope = features.T @ (lift * chance * (1 - chance) / (1 + lift * chance))
            return strain @ strain / 2 - np.log1p(lift * chance).sum(), strain / SPREAD - slope

        self.weights = minimize(loss, self.weights, jac=True, method="L-BFGS-B").x
        return self.features @ self.weights + self.said

    def labels(self):
        """Average linkage: join the best two clusters while their pairs' mean chance is over a half."""
        chance, links = expit(self.log_odds()), defaultdict(dict)
        kept = chance > 0.01
        edges = list(zip(*(each[kept].tolist() for each in (-chance, self.left, self.right)), strict=True))
        for negated, one, other in edges:
            links[one][other] = links[other][one] = -negated
        members = {item: [item] for item in range(self.count)}
        heapq.heapify(edges)
        while edges and edges[0][0] < -0.5:
            negated, one, other = heapq.heappop(edges)
            if other not in links[one]:
                continue
            if links[one][other] / (len(members[one]) * len(members[other])) != -negated:
                continue
            members[one] += members.pop(other)
            for third, total in links.pop(other).items():
                del links[third][other]
                if third != one:
                    links[one][third] = links[third][one] = links[one].get(third, 0) + total
            for third, total in links[one].items():
                heapq.heappush(edges, (-total / (len(members[one]) * len(members[third])), one, third))
        labels = np.empty(self.count, np.int64)
        for label, items in members.items():
            labels[items] = label
        return labels
