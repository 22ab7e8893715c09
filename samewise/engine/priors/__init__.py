"""Guessing at matches from what the items say."""

from samewise.engine.core.method import Items
from samewise.engine.priors.pair_prior import Prior


def prior_for(items: Items) -> Prior | None:
    """Return the prior from the items' vectors, their fields or both, if they say anything."""
    if items.count < 2:
        return None
    fields = _from_fields(items)
    if items.vectors is None:
        return fields
    from samewise.engine.priors.combination import Combination  # Slow to import.
    from samewise.engine.priors.vectors import VectorPrior

    vectors = VectorPrior(items.vectors, items.progress)
    return vectors if fields is None else Combination(vectors, fields)


def _from_fields(items: Items) -> Prior | None:
    if not any(items.fields):
        return None
    from samewise.engine.priors.records import record_prior  # Slow to import.

    return record_prior(items)
