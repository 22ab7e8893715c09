"""`samewise examples`: the files that the manual's guides use, for someone who has no clone."""

import shutil
from pathlib import Path

import click

_ROOT = Path(__file__).parents[2]
# A wheel holds them under a name of their own, and a clone beside the packages.
_PLACES = (_ROOT / "samewise_examples", _ROOT / "examples")


@click.command()
@click.argument("folder", type=click.Path(path_type=Path), default="examples")
def command(folder: Path) -> None:
    """Copy the made-up tables, pictures and scripts that the guides use into FOLDER, by default `examples`.

    FOLDER must be new or empty, so nothing is replaced.
    """
    source = next(filter(Path.is_dir, _PLACES), None)
    if source is None:
        raise click.ClickException("This installation has no examples. A clone has them in examples/.")
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise click.ClickException(f"{folder} is already there: name a new or empty folder.")
    if folder.resolve().is_relative_to(source.resolve()):
        raise click.ClickException(f"{folder} is inside the examples themselves: name another folder.")
    shutil.copytree(source, folder, ignore=shutil.ignore_patterns("__pycache__"), dirs_exist_ok=True)
    click.echo(f"Copied the examples to {folder}.")
