"""Parquet files, read with pyarrow, which is an extra."""

import re

from samewise.formats.source import FileError, ReadOptions, Upload
from samewise.formats.table import Table, cell_of, distinct_names

_PANDAS_ROW_NUMBERS = re.compile(r"__index_level_\d+__")
_BATCH_ROWS = 1024
_CELL_BYTES = 8


def recognises(file: Upload) -> bool:
    named_so = file.name.lower().endswith(".parquet")
    return file.data.startswith(b"PAR1") and (file.data.endswith(b"PAR1") or named_so)


def read(file: Upload, options: ReadOptions) -> Table:
    try:
        import pyarrow
        import pyarrow.parquet
    except ImportError:
        cause = "is a Parquet file, which needs pyarrow; install samewise's parquet extra, or pyarrow itself"
        raise FileError(file.name, cause) from None
    try:
        stored = pyarrow.parquet.ParquetFile(pyarrow.BufferReader(file.data))
        layout = stored.metadata
        declared = sum(layout.row_group(group).total_byte_size for group in range(layout.num_row_groups))
        options.check_unpacked(file.name, max(declared, layout.num_rows * layout.num_columns * _CELL_BYTES))
        names = [name for name in stored.schema_arrow.names if not _PANDAS_ROW_NUMBERS.fullmatch(name)]
        rows, unpacked = [], 0
        for batch in stored.iter_batches(_BATCH_ROWS, columns=names):
            # A repeated value is stored once, so the declared sizes can be far too low.
            unpacked += batch.nbytes
            options.check_unpacked(file.name, unpacked)
            columns = [column.to_pylist() for column in batch.columns]
            rows += [[cell_of(value) for value in row] for row in zip(*columns, strict=True)]
    except FileError:
        raise
    except (pyarrow.ArrowException, OSError, ValueError, OverflowError) as error:
        raise FileError(file.name, f"is not a readable Parquet file ({error})") from error
    return Table(file.name, distinct_names(names), rows, range(1, len(rows) + 1))
