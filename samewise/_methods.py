"""From settings and items to the engine's method."""

from dataclasses import fields

import numpy as np

from samewise._catalog import Catalog
from samewise._settings import Settings
from samewise.engine.evidence import Evidence
from samewise.engine.method import Method, Options
from samewise.engine.registry import load_strategy
from samewise.engine.running_means import RunningMeans
from samewise.engine.start import Start

# The settings that a method is built from. Any other can change under a running one.
STRUCTURAL = ("strategy", "seed")


def options_of(settings: Settings) -> Options:
    """Pick out the settings that methods read."""
    return Options(**{option.name: getattr(settings, option.name) for option in fields(Options)})


def build_method(settings: Settings, catalog: Catalog, evidence: Evidence) -> Method:
    """Build the method that `settings.strategy` belongs to."""
    # Scaling uniform numbers leaves earlier items in their groups when more are added.
    draws = np.random.default_rng(settings.seed).random(len(catalog))
    start = Start(np.unique((10 * draws).astype(int), return_inverse=True)[1].astype(np.uint32), 0.1)
    return RunningMeans(evidence, start, load_strategy(settings.strategy))
