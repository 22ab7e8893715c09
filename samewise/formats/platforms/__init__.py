"""Other tools' files of answers. Each module knows one by its columns and turns it into a plain table."""

from collections.abc import Callable

from samewise.formats.platforms import crowd_kit, label_studio, mturk, splink, toloka
from samewise.formats.platforms.submissions import Converted
from samewise.formats.source import ReadOptions
from samewise.formats.table import Table

_CONVERTERS: dict[str, Callable[[Table, ReadOptions], Converted | None]] = {
    "Label Studio": label_studio.convert,
    "Toloka": toloka.convert,
    "MTurk": mturk.convert,
    "Splink": splink.convert,
    "crowd-kit": crowd_kit.convert,
}
# Names that mark these files' header rows.
PLATFORM_NAMES = ("ASSIGNMENT:worker_id", "ASSIGNMENT:status", "AssignmentStatus", "task", *splink.COLUMNS)


def convert(table: Table, options: ReadOptions) -> tuple[str | None, Converted]:
    """The tool that wrote a table, if any did, and its work under our column names."""
    for platform, converter in _CONVERTERS.items():
        if converted := converter(table, options):
            return platform, converted
    return None, Converted(table)
