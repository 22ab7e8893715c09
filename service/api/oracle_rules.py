"""What an oracle's token may say, and what it is shown."""

from collections.abc import Iterable
from typing import Any

from service.api.problems import Problem
from service.api.routing import Call

# Listed, so that `gold`, which holds right answers, and any new setting stay unseen.
SHOWN_SETTINGS = ("question", "instructions", "hidden_fields", "image_field", "lease_seconds")


def oracle_for(call: Call, named: str | None) -> str | None:
    """The oracle that a request speaks for. An oracle's token may leave its own out, but name no other."""
    if call.oracle and named not in (None, call.oracle):
        raise Problem(403, f"This token only serves the oracle {call.oracle!r}", field="oracle")
    return call.oracle or named


async def check_own_queries(call: Call, query_ids: Iterable[str | None]) -> None:
    """Raise if an oracle's token reaches beyond the queries that were leased for its oracle."""
    if not call.oracle:
        return
    ids = list(query_ids)
    if None in ids:
        raise Problem(403, "An oracle's token only answers leased queries, by their query_id.")
    # A query's oracle never changes, so this need not be one step with what follows.
    if await call.store.leases.oracles_of(call.project_id, list(filter(None, ids))) - {call.oracle}:
        raise Problem(403, "This query was handed to another oracle.")


def settings_for(call: Call, settings: dict[str, Any]) -> dict[str, Any]:
    if not call.oracle:
        return settings
    own = {name: terms for name, terms in settings["oracles"].items() if name == call.oracle}
    return {name: settings[name] for name in SHOWN_SETTINGS if name in settings} | {"oracles": own}
