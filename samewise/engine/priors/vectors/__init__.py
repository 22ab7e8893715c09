"""A prior from vectors: items that lie close together tend to be the same, by as much as the answers show."""

from samewise.engine.priors.vectors.prior import VectorPrior

__all__ = ["VectorPrior"]
