"""Learning curves as a picture. This needs the extra `plot`."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter

from samewise.simulation.summary import curve
from samewise.simulation.trial import Outcome

Arms = Mapping[str, Sequence[Outcome]]

_TITLES = {"ari": "ARI", "ami": "AMI", "violations": "violated pairs", "seconds": "seconds a round"}
_LINE_STYLES = ("-", "--", ":", "-.")


def plot_curves(arms: Arms, path: Path, x: str = "answers") -> None:
    """Draw each measure against `x`, "answers" or "cost", for each named configuration."""
    figure = Figure(figsize=(11, 7.5), layout="constrained")
    for axes, measure in zip(figure.subplots(2, 2, squeeze=False).flat, _TITLES, strict=True):
        draw_curves(axes, arms, x, measure)
    figure.legend(
        *figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False
    )
    figure.suptitle("Simulated answers: the median of the seeds, and their range")
    figure.savefig(path, dpi=110)


def draw_curves(axes: Axes, arms: Arms, x: str, y: str) -> None:
    """Draw one line for each configuration, in a band from its lowest seed to its highest."""
    for index, (name, outcomes) in enumerate(arms.items()):
        grid = np.linspace(0, max(getattr(outcome.points[-1], x) for outcome in outcomes), 300)
        curves = np.array([curve(outcome, x, y, grid) for outcome in outcomes])
        colour, style = f"C{index % 10}", _LINE_STYLES[index // 10 % len(_LINE_STYLES)]
        axes.plot(grid, np.median(curves, axis=0), style, color=colour, label=name.replace("$", r"\$"))
        axes.fill_between(grid, curves.min(axis=0), curves.max(axis=0), color=colour, alpha=0.2, linewidth=0)
    axes.set(xlabel=x, ylabel=_TITLES[y])
    axes.xaxis.set_major_formatter(EngFormatter(sep=""))
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
