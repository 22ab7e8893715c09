import importlib.util
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from samewise import Settings
from samewise.formats import ReadOptions, read_items, read_labels
from service.cli.file_options import FILE, Command, reader_options
from service.cli.simulate_options import NOISE_KIND, SHARE, listing, read_oracles, read_sweeps
from service.cli.vector_options import VectorSource, vector_options

if TYPE_CHECKING:
    from samewise.simulation.dataset import Dataset

_COUNT = click.IntRange(1)
_TARGET = click.Path(dir_okay=False, writable=True, path_type=Path)


def _several(flag: str, name: str, kind: Any, text: str) -> Callable[[Command], Command]:
    return click.option(flag, name, multiple=True, metavar="LIST", callback=listing(kind), help=text)


@click.command()
@click.argument("file", type=FILE, required=False)
@click.option("--items", type=_COUNT, help="Items to make up, with no FILE.  [default: 500]")
@click.option("--clusters", type=_COUNT, help="Their true clusters, of equal size.  [default: 10]")
@click.option("--truth", type=FILE, help="A file of each id's true cluster, if FILE does not hold it.")
@click.option(
    "--label-column", metavar="NAME", help="The column of true clusters.  [default: cluster or label]"
)
@_several("--strategy", "strategies", click.STRING, "Strategies to compare, or the baseline qecc.")
@_several(
    "--noise", "noises", SHARE, "Chance of a random answer, which is wrong half the time.  [default: 0.2]"
)
@_several("--noise-kind", "kinds", NOISE_KIND, "Its size: flip (±1), paper or mild.  [default: flip]")
@_several("--batch-size", "batch_sizes", _COUNT, "Pairs a round.")
@click.option(
    "--set", "sweeps", multiple=True, metavar="NAME=LIST", callback=read_sweeps, help="Values of any setting."
)
@click.option(
    "--oracle",
    "oracles",
    multiple=True,
    metavar="NAME:FIELDS",
    callback=read_oracles,
    help="A priced oracle, such as model:cost=1,noise=0.2,confuses=2,repeats=yes.",
)
@click.option("--published", is_flag=True, help="Use the settings, noise and batches of the paper's runs.")
@click.option("--seeds", type=_COUNT, default=3, show_default=True, help="Runs of each combination.")
@click.option("--seed", type=click.IntRange(0), default=0, show_default=True, help="The first seed.")
@click.option("--goal", type=SHARE, default=0.99, show_default=True, help="The true ARI to reach.")
@click.option("--answers", type=_COUNT, help="Go on past the goal, up to this many answers.")
@click.option("--jobs", type=_COUNT, help="Processes.  [default: all cores]")
@click.option("-o", "--output", type=_TARGET, help="Also write the table as .csv, .xlsx or .jsonl.")
@click.option("--curves", type=_TARGET, help="Write every round of every run, likewise.")
@click.option("--plot", type=_TARGET, help="Draw the learning curves as .png, .svg or .pdf.")
@click.option("--make-up", is_flag=True, help="Show each final cluster's true classes, for the first seed.")
@reader_options("items")
@vector_options
def command(**flags: Any) -> None:
    """Estimate what a job would cost, on made-up items or on the labelled items in FILE.

    Every combination of the listed values is run. A LIST has commas between its values.
    """
    from samewise.simulation.study import Study
    from service.cli.simulate_output import Report

    _check_targets(flags["output"], flags["curves"], flags["plot"])
    dataset = (
        _made_up(flags)
        if flags["file"] is None
        else _from_file(flags, flags["reading"], flags["vector_source"])
    )
    seeds = range(flags["seed"], flags["seed"] + flags["seeds"])
    study = Study(
        dataset, _sweeps(flags, len(dataset.items)), seeds, flags["oracles"], flags["goal"], flags["answers"]
    )
    report = Report(study, flags["jobs"])
    report.print_table()
    if flags["make_up"]:
        report.print_make_up()
    report.write(flags["output"], flags["curves"], flags["plot"])


def _sweeps(flags: dict[str, Any], item_count: int) -> dict[str, list[Any]]:
    from samewise.simulation.trial import PUBLISHED_SETTINGS, paper_batch

    usual = {"strategy": Settings().strategy, "noise": 0.2, "noise_kind": "flip"}
    if flags["published"]:
        usual |= {
            "strategy": "maxexp",
            "noise_kind": "mild",
            "batch_size": paper_batch(item_count),
            **PUBLISHED_SETTINGS,
        }
    given = {"strategy": flags["strategies"], "noise": flags["noises"], "noise_kind": flags["kinds"]}
    given |= {"batch_size": flags["batch_sizes"], **flags["sweeps"]}
    return {name: [value] for name, value in usual.items()} | {
        name: values for name, values in given.items() if values
    }


def _made_up(flags: dict[str, Any]) -> "Dataset":
    from samewise.simulation.dataset import synthetic

    if flags["truth"] or flags["label_column"] or flags["vector_source"] != VectorSource(None, None):
        raise click.UsageError("True clusters and vectors need a FILE of items.")
    items = flags["items"] or 500
    return synthetic(
        items, flags["clusters"] or min(items, 10), with_vectors="kmeans" in flags["sweeps"].get("start", ())
    )


def _from_file(flags: dict[str, Any], reading: ReadOptions, vector_source: VectorSource) -> "Dataset":
    from samewise.simulation.dataset import labelled

    if flags["items"] or flags["clusters"]:
        raise click.UsageError("Give a FILE, or --items and --clusters, not both.")
    found, vectors = vector_source.load(read_items(flags["file"], reading))
    source, options = (flags["truth"], ReadOptions()) if flags["truth"] else (flags["file"], reading)
    return labelled(found.items, read_labels(source, options, flags["label_column"]), vectors)


def _check_targets(output: Path | None, curves: Path | None, plot: Path | None) -> None:
    """Fail before the runs, not after them."""
    for path in filter(None, (output, curves, plot)):
        if not path.parent.is_dir():
            raise click.UsageError(f"The folder of {path} does not exist.")
    if plot is None:
        return
    if importlib.util.find_spec("matplotlib") is None:
        raise click.ClickException("--plot needs matplotlib: install samewise with its extra [plot].")
    if plot.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise click.UsageError("--plot must end in .png, .svg or .pdf.")
