"""Images in a folder for each cluster: from a result file and the originals, or from a service."""

import shutil
import tempfile
import zipfile
from pathlib import Path

import click

from samewise.client import SyncClient
from samewise.formats import ReadOptions
from samewise.formats.clustered import NAME_COLUMN
from samewise.formats.folders import FolderLayout, FolderWriter, label_of, new_folders
from samewise.formats.images import find_images
from samewise.formats.reading import read_table
from service.cli.file_options import FILE, reader_options
from service.cli.labelling.wording import counted

_FILE_COLUMNS = ("file", "image", "id")


@click.command()
@click.argument("result", type=FILE)
@click.argument("images", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("-o", "--output", type=click.Path(path_type=Path), required=True, help="A new or empty folder.")
@reader_options("labels")
def command(result: Path, images: Path, output: Path, reading: ReadOptions) -> None:
    """Copy the files of the folder IMAGES into a folder for each cluster.

    RESULT is what `label`, `cluster` or `export` wrote. No file is moved or replaced.
    """
    if output.resolve().is_relative_to(images.resolve()):
        raise click.UsageError("--output is inside IMAGES, where the copies would count as new images.")
    table = read_table(result, reading, [*_FILE_COLUMNS, "cluster_id", "label"])
    files = table.filled_texts(table.require(*([reading.id_column] if reading.id_column else _FILE_COLUMNS)))
    labels = table.filled_texts(table.require("cluster_id", "label"))
    if table.find("cluster_id") is not None:
        labels = list(map(label_of, labels, table.optional(NAME_COLUMN)))
    originals, layout = find_images(images, any_type=True), FolderLayout()
    for row, name in enumerate(files):
        if name not in originals:
            raise table.error(f"{images} has no image {name!r}", row)
    with new_folders(output) as folders:
        for name, label in zip(files, labels, strict=True):
            copy = folders.write(layout.path(label, name), originals[name].read_bytes())
            shutil.copystat(originals[name], copy)
    _report(folders, output)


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
