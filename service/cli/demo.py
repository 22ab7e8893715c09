"""`samewise demo`: the whole service on real data, with a simulated crowd."""

import click

from service.cli.common import run


@click.command()
@click.option("--headless", is_flag=True, help="Run to the end, print the result and exit.")
@click.option("--stay", is_flag=True, help="Go slowly and stay open, even with no browser on this machine.")
@click.option(
    "--items", type=click.IntRange(2, 1797), default=300, show_default=True, help="How many digits."
)
@click.option(
    "--noise",
    type=click.FloatRange(0, 1),
    default=0.1,
    show_default=True,
    help="Share of answers given at random; half of those are wrong.",
)
@click.option("--seed", type=click.IntRange(0), default=0, show_default=True)
def command(headless: bool, stay: bool, items: int, noise: float, seed: int) -> None:
    """Cluster handwritten digits through the real service, queue and worker, with a simulated crowd.

    It opens the dashboard, where you can watch and join in.
    """
    # numba and scikit-learn would slow down --help.
    from samewise.run.warm_up import warm_up
    from service.cli.demonstration.show import show

    if headless and stay:
        raise click.UsageError("--stay does not go with --headless.")
    # Otherwise the worker would compile in the midst of the race, and hold up one strategy for the other.
    click.echo("Loading the engine. The first run compiles it, which takes about half a minute.")
    warm_up()
    run(show(items=items, noise=noise, seed=seed, headless=headless, stay=stay), until_stopped=not headless)
