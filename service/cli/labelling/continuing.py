"""Going on from an edited file: a new project, with the earlier answers about the rows that are unchanged."""

import io
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import click

from samewise import InputError, Settings
from samewise.client import Client
from samewise.formats.table import listed
from samewise.formats.vectors import Vectors
from samewise.run.fields import ONE_FIELD_SETTINGS, PAIR_SETTINGS, check_project
from samewise.store.carrying import LogEntry, backup_lines, carried, entries_in_force, table_rows
from samewise.store.cluster_names import carried_names
from samewise.tables.appending import kept_for_exports
from samewise.tables.edits import Edits
from service.api.item_checks import check_items
from service.api.problems import Problem
from service.cli.printing import counted

IDS_SHOWN = 5


@dataclass(frozen=True)
class Version:
    """An earlier project of the same file."""

    project: str
    settings: Settings
    ids: list[str]
    edits: Edits
    """From its items to the file's."""


async def go_on(
    client: Client,
    project: str,
    versions: Sequence[Version],
    items: list[dict[str, Any]],
    vectors: Vectors | None,
    given: dict[str, Any],
) -> None:
    """Create `project` from `versions`, the newest first. They are left as they are."""
    newest = versions[0]
    settings = _settings(newest, items, given)
    check_project(settings, items, vectors is not None)
    try:
        check_items(items)
    except Problem as problem:
        raise InputError(problem.detail) from None
    entries: list[LogEntry] = []
    later: list[set[str]] = []
    names: dict[str, bytes] = {}
    # Older versions add the answers about rows that were taken out, and are now back.
    for version in versions:
        await client.backup(version.project, backup := io.BytesIO())
        in_force = entries_in_force(dumped := backup.getvalue().splitlines())
        if version is newest:
            names = carried_names(table_rows(dumped), _new_positions(version, items))
        entries[:0] = carried(in_force, version.edits.unchanged, lambda ids: any(ids <= had for had in later))
        later.append(set(version.edits.unchanged.values()))
    before = await client.status(newest.project)
    lines = backup_lines(
        project, datetime.fromisoformat(before["created_at"]), items, vectors, settings, entries, names
    )
    status = await client.restore(io.BytesIO(b"".join(lines)))
    click.echo(
        f"Going on from {newest.project} as {project}: {described(newest.edits)}. "
        f"Kept {counted(status['answers'], 'answer')} about unchanged rows; "
        f"{newest.project} stays as it is, with its {counted(before['answers'], 'answer')}."
    )
    _mention_what_no_longer_fits(newest.settings, settings, given)


def _mention_what_no_longer_fits(earlier: Settings, now: Settings, given: dict[str, Any]) -> None:
    for name in earlier.hidden_fields:
        if name not in (*now.hidden_fields, *kept_for_exports(earlier)):
            advice = "If it was renamed, annotators now see it: pass --hidden-fields with its new name."
            click.echo(f"Note: the hidden field {name!r} is gone. {advice}", err=True)
    for setting in (*ONE_FIELD_SETTINGS, "model"):
        if getattr(earlier, setting) and not getattr(now, setting) and setting not in given:
            click.echo(f"Note: the setting {setting} no longer fits the columns, and is left out.", err=True)


def described(edits: Edits) -> str:
    kinds = {"added": edits.added, "changed": edits.changed, "removed": edits.removed}
    return ", ".join(
        f"{len(ids):,} {kind}" + (f" ({listed(ids, IDS_SHOWN)})" if ids else "")
        for kind, ids in kinds.items()
    )


def _new_positions(version: Version, items: list[dict[str, Any]]) -> dict[int, int]:
    position, new_ids = {item["id"]: at for at, item in enumerate(items)}, version.edits.unchanged
    return {at: position[new_ids[old]] for at, old in enumerate(version.ids) if old in new_ids}


def _settings(version: Version, items: list[dict[str, Any]], given: dict[str, Any]) -> Settings:
    """The earlier settings as far as they fit the items, and then the `given` ones."""
    earlier, new_ids = version.settings.to_json(), version.edits.unchanged
    names = {name for item in items for name in item}
    for setting in PAIR_SETTINGS:
        rows = (row for row in earlier[setting] if row[0] in new_ids and row[1] in new_ids)
        earlier[setting] = [[new_ids[left], new_ids[right], value] for left, right, value in rows]
    for setting in ONE_FIELD_SETTINGS:
        earlier[setting] = earlier[setting] if earlier[setting] in names else None
    if (model := version.settings.model) and not names.issuperset(
        filter(None, [*model.fields, model.source_field])
    ):
        earlier["model"] = None
    if earlier["source_field"] is None:
        earlier["duplicate_free"] = False
    if earlier["fields"]:  # Several files have theirs worked out afresh.
        kept = [name for name in earlier["fields"] if name in names]
        earlier["fields"] = kept if kept and earlier["same_columns"] is None else None
    hidden = names.intersection(earlier["hidden_fields"]).difference(kept_for_exports(version.settings))
    earlier["same_columns"] = None
    return Settings.parse(
        earlier | given | {"hidden_fields": sorted({*hidden, *given.get("hidden_fields", ())})}
    )
