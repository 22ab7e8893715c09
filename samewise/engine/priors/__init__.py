"""Guessing at matches from what the items say."""

from functools import partial

from samewise.engine.core.method import Items
from samewise.engine.priors.fallback import Fallback
from samewise.engine.priors.pair_prior import Prior


def prior_for(items: Items) -> Prior | None:
    """Return the prior that suits the items, if there is one. Vectors come before fields."""
    if items.vectors is None or items.count < 2:
        return _from_fields(items)
    from samewise.engine.priors.vectors import VectorPrior  # Slow to import.

    return Fallback(VectorPrior(items.vectors, items.progress), partial(_from_fields, items))


def _from_fields(items: Items) -> Prior | None:
    if items.count < 2 or not any(items.fields):
        return None
    from samewise.engine.priors.records import record_prior  # Slow to import.

    return record_prior(items)
