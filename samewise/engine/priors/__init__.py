"""Guessing at matches from what the items say."""

from samewise.engine.method import Items
from samewise.engine.priors.hints import Prior


def prior_for(items: Items) -> Prior | None:
    """Return the prior that suits the items, if there is one."""
    return None
