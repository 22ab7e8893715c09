"""A run's results as tables."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

from samewise.errors import InputError, SamewiseError, unknown
from samewise.formats.clustered import ClusteredRows
from samewise.results.links import links
from samewise.results.merged import merged
from samewise.results.placed import Placed, Sheet, field_names
from samewise.run.state import RunState
from samewise.tables.sources import with_own_id


def placed_items(state: RunState) -> list[Placed]:
    loop = state.fitted()
    return list(map(Placed, state.item_index.items, loop.ids.of_item.tolist(), loop.confidence().tolist()))


def clusters_sheet(state: RunState) -> Sheet:
    placed = placed_items(state)
    layout = ClusteredRows(["id", *field_names(placed)], Counter(each.cluster for each in placed))
    rows = (layout.row(with_own_id(item, state.settings), cluster, sure) for item, cluster, sure in placed)
    return Sheet(layout.columns, rows)


def merged_sheet(state: RunState, rules: Mapping[str, str] | None = None) -> Sheet:
    return merged(placed_items(state), state.settings, {} if rules is None else rules, flat=False)


def links_sheet(state: RunState, unmatched: bool = False) -> Sheet:
    return links(placed_items(state), state.settings, unmatched)


def frame(state: RunState, result: str, options: Mapping[str, Any]) -> Any:
    sheets: dict[str, Any] = {"clusters": clusters_sheet, "merged": merged_sheet, "links": links_sheet}
    if result not in sheets:
        raise InputError(unknown("result", result, sheets), "result")
    try:
        import pandas  # An extra.
    except ImportError:
        raise SamewiseError("A DataFrame needs pandas: pip install pandas") from None
    columns, rows = sheets[result](state, **options)
    return pandas.DataFrame(list(rows), columns=columns)
