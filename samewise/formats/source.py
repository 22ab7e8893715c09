"""Where a file comes from, what the user said about it, and how a fault in it is reported."""

import sys
from dataclasses import dataclass, field
from pathlib import Path


class FileError(ValueError):
    """A file cannot be read or written. The message names it, the cause and any flag that settles it."""

    def __init__(self, name: str, cause: str, place: str | None = None) -> None:
        super().__init__(f"{name}, {place}: {cause}" if place else f"{name}: {cause}")


@dataclass(frozen=True)
class Upload:
    """A file's bytes, with the name that hints at its format and stands in messages."""

    name: str
    data: bytes = field(repr=False)


Source = str | Path | Upload


@dataclass(frozen=True)
class ReadOptions:
    """What the user said about a file. Whatever is None is worked out from the file."""

    format: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    header_row: int | None = None  # Counted from 1, as a spreadsheet does. 0 means no header.
    sheet: str | None = None
    id_column: str | None = None
    left_column: str | None = None
    right_column: str | None = None
    answer_column: str | None = None
    scale: str | None = None
    most_unpacked_bytes: int = 2**30  # For xlsx and Parquet, whose size on disk says little.
    flag_prefix: str = ""  # Set when a command takes two files, each with flags of its own.

    def flag(self, option: str) -> str:
        """The command-line flag that sets an option."""
        name = option.replace("_", "-")
        if self.flag_prefix:
            return f"--{self.flag_prefix}-{name.removeprefix('answer-')}"
        return "--input-format" if option == "format" else f"--{name}"

    def check_unpacked(self, name: str, size: int) -> None:
        if size > self.most_unpacked_bytes:
            limit = f"{self.most_unpacked_bytes / 2**20:g} MiB"
            raise FileError(name, f"unpacks to more than the limit of {limit}; save it as CSV, or split it")


AUTOMATIC = ReadOptions()


def load(source: Source) -> Upload:
    """The bytes of a path, or of standard input for "-"."""
    if isinstance(source, Upload):
        return source
    if str(source) == "-":
        return Upload("standard input", sys.stdin.buffer.read())
    try:
        return Upload(str(source), Path(source).read_bytes())
    except OSError as error:
        raise FileError(str(source), f"cannot be read ({error.strerror})") from error
