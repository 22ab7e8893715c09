"""Images in a folder for each cluster: from a result file and the originals, or from a service."""

import shutil
import tempfile
import zipfile
from collections.abc import Sequence
from pathlib import Path

import click

from samewise.client import SyncClient
from samewise.formats import ReadOptions
from samewise.formats.clustered import NAME_COLUMN
from samewise.formats.folders import FolderLayout, FolderWriter, label_of, new_folders
from samewise.formats.images import find_images
from samewise.formats.reading import read_table
from samewise.formats.sourced_ids import table_id
from service.cli.file_options import FILE, reader_options
from service.cli.printing import counted
from service.cli.several_files import sources_of

_FILE_COLUMNS = ("file", "image", "id")


@click.command()
@click.argument("result", type=FILE)
@click.argument(
    "images", type=click.Path(exists=True, file_okay=False, path_type=Path), nargs=-1, required=True
)
@click.option("-o", "--output", type=click.Path(path_type=Path), required=True, help="A new or empty folder.")
@reader_options("labels")
def command(result: Path, images: tuple[Path, ...], output: Path, reading: ReadOptions) -> None:
    """Copy the files of IMAGES, one folder or several, into a folder for each cluster.

    RESULT is what `label`, `cluster` or `export` wrote. No file is moved or replaced.
    """
    if any(output.resolve().is_relative_to(folder.resolve()) for folder in images):
        raise click.UsageError("--output is inside IMAGES, where the copies would count as new images.")
    table = read_table(result, reading, [*_FILE_COLUMNS, "cluster_id", "label"])
    files = table.filled_texts(table.require(*([reading.id_column] if reading.id_column else _FILE_COLUMNS)))
    labels = table.filled_texts(table.require("cluster_id", "label"))
    if table.find("cluster_id") is not None:
        labels = list(map(label_of, labels, table.optional(NAME_COLUMN)))
    originals, layout = _originals(images), FolderLayout()
    for row, name in enumerate(files):
        if name not in originals:
            raise table.error(f"{' + '.join(map(str, images))} has no image {name!r}", row)
    with new_folders(output) as folders:
        for name, label in zip(files, labels, strict=True):
            copy = folders.write(layout.path(label, name), originals[name].read_bytes())
            shutil.copystat(originals[name], copy)
    _report(folders, output)


def _originals(folders: Sequence[Path]) -> dict[str, Path]:
    """By `SOURCE:NAME`, and by the name alone, which means the first folder that has it."""
    found: dict[str, Path] = {}
    for source, folder in zip(sources_of(folders), folders, strict=True):
        images = find_images(folder, any_type=True)
        found = images | {table_id(source, name): path for name, path in images.items()} | found
    return found


def download_folders(client: SyncClient, project: str, output: Path | None) -> None:
    if output is None or str(output) == "-":
        raise click.UsageError("Name a new or empty folder with --output.")
    with new_folders(output) as folders, tempfile.TemporaryFile() as download:
        client.download(project, "folders", download)
        with zipfile.ZipFile(download) as archive:
            for name in archive.namelist():
                folders.write(name, archive.read(name))
    _report(folders, output)


def _report(folders: FolderWriter, output: Path) -> None:
    images, clusters = counted(len(folders.files), "image"), counted(len(folders.folders), "folder")
    click.echo(f"Copied {images} into {clusters} in {output}.")
