"""From settings and items to the engine's method."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields
from typing import Any

import numpy as np

from samewise.engine import registry
from samewise.engine.core.arrays import Floats, Ints, renumbered
from samewise.engine.core.evidence import Evidence
from samewise.engine.core.method import Items, Method, Options, Progress
from samewise.engine.core.start import Start
from samewise.engine.paper.plugins import plugged_strategy
from samewise.engine.paper.running_means import RunningMeans
from samewise.engine.paper.similarity import Similarity
from samewise.run.fields import field_vectors, prior_fields
from samewise.run.items import ItemIndex
from samewise.run.settings import Settings

# The settings that a method is built from. Any other can change under a running one.
STRUCTURAL = (
    *(
        "strategy",
        "clusterer",
        "seed",
        "fields",
        "model",
        "vector_fields",
        "image_field",
        "source_field",
        "duplicate_free",
    ),
    *("start", "start_groups", "start_field", "start_pairs", "start_weight"),
)
_OPTION_NAMES = [option.name for option in fields(Options) if not option.name.endswith("prices")]


def options_of(settings: Settings, prices: tuple[float, ...], listed_prices: tuple[float, ...]) -> Options:
    """Pick out the settings that methods read."""
    return Options(prices, listed_prices, **{name: getattr(settings, name) for name in _OPTION_NAMES})


def build_method(
    settings: Settings,
    item_index: ItemIndex,
    evidence: Evidence,
    sources: Ints | None,
    progress: Progress,
    on_field_fit: Callable[[Any], None] | None = None,
) -> Method:
    """Build the method that `settings.strategy` belongs to."""
    if settings.strategy != "bayes":
        return _running_means(settings, item_index, evidence)
    names = prior_fields(settings, item_index.items)
    chosen = list(item_index.items) if names else []
    vectors, (origin_names, origins) = vectors_of(settings, item_index), _origins(settings, item_index)
    items = Items(
        len(item_index),
        chosen,
        vectors,
        sources,
        progress,
        origins,
        field_names=names,
        source_names=origin_names,
        model=settings.model.model_dump() if settings.model else None,
        on_field_fit=on_field_fit,
    )
    return registry.load_bayes()(items, evidence)


def source_names(settings: Settings, items: Sequence[Mapping[str, object]]) -> list[str]:
    """Name each item's source, which is empty if it has none."""
    cells = (item.get(settings.source_field or "") for item in items)
    return ["" if cell is None else str(cell) for cell in cells]


def _origins(settings: Settings, item_index: ItemIndex) -> tuple[list[str], Ints | None]:
    if settings.source_field is None:
        return [], None
    names, origins = np.unique(source_names(settings, item_index.items), return_inverse=True)
    return names.tolist(), origins


def _running_means(settings: Settings, item_index: ItemIndex, evidence: Evidence) -> RunningMeans:
    if isinstance(settings.strategy, str) and settings.strategy in registry.PAPER_STRATEGIES:
        strategy = registry.load_paper_strategy(settings.strategy)
    else:
        strategy = plugged_strategy(_plugin(registry.STRATEGY_PLUGINS, settings.strategy))
    clusterer = settings.clusterer and _plugin(registry.CLUSTERER_PLUGINS, settings.clusterer)
    start = Start(renumbered(_start_groups(settings, item_index)).astype(np.uint32), settings.start_weight)
    scores = {item_index.pair(left, right): score for left, right, score in settings.start_pairs}
    return RunningMeans(evidence, Similarity(evidence, start, scores), strategy, clusterer or None)


def _plugin(group: str, given: str | Callable[..., Any]) -> Any:
    return registry.load_plugin(group, given) if isinstance(given, str) else given


def vectors_of(settings: Settings, item_index: ItemIndex) -> Floats | None:
    """Give the items' vectors, whether they came beside the items or in their fields."""
    return (
        np.array(field_vectors(settings, item_index.items)) if settings.vector_fields else item_index.vectors
    )


def _start_groups(settings: Settings, item_index: ItemIndex) -> Ints:
    if settings.start_field is not None:
        names: dict[object, int] = {}
        cells = [item.get(settings.start_field) for item in item_index.items]
        keys = [index if cell in (None, "") else str(cell) for index, cell in enumerate(cells)]
        return np.array([names.setdefault(key, len(names)) for key in keys], np.int64)
    if settings.start == "kmeans" and len(item_index):
        return _kmeans(np.asarray(vectors_of(settings, item_index)), settings.start_groups, settings.seed)
    if settings.start_pairs:
        return np.arange(len(item_index))
    # Scaling uniform numbers leaves earlier items in their groups when more are added.
    return (settings.start_groups * np.random.default_rng(settings.seed).random(len(item_index))).astype(
        np.int64
    )


def _kmeans(vectors: Floats, groups: int, seed: int) -> Ints:
    from sklearn.cluster import KMeans  # Slow to import, and only this start needs it.

    groups = min(groups, len(np.unique(vectors, axis=0)))
    return np.asarray(
        KMeans(groups, init="k-means++", random_state=seed % 2**32).fit_predict(vectors), np.int64
    )
