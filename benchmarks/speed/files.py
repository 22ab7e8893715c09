"""Time to write and read users' files, as a ratio to pandas doing the same in the same run.

python -m benchmarks.speed.files --data FOLDER    # needs the dev extra
"""

import statistics
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import click
import pandas as pd

from samewise.formats import read_answers, read_items, write_rows


def cpu_seconds(work: Callable[[], object], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return statistics.median(times)


def report(what: str, ours: Callable[[], object], baseline: Callable[[], object], repeats: int) -> None:
    mine, theirs = cpu_seconds(ours, repeats), cpu_seconds(baseline, repeats)
    print(f"| {what} | {mine:.2f} | {theirs:.2f} | {mine / theirs:.1f} |", flush=True)


def records(read: Callable[..., pd.DataFrame], path: Path, **options: object) -> Callable[[], object]:
    """pandas has to end where we do: at one Python object a row."""
    return lambda: read(path, **options).to_dict("records")


@click.command()
@click.option("--data", type=click.Path(exists=True, file_okay=False, path_type=Path), required=True)
@click.option("--repeats", default=3, show_default=True)
@click.option("--short", is_flag=True, help="Leave out xlsx, which takes most of the time.")
def main(data: Path, repeats: int, short: bool) -> None:
    answers, source = data / "landmarks" / "answers.csv", data / "splink_historical_50k" / "items.csv"
    table, frame = read_items(source).table, pd.read_csv(source, dtype=str)
    print("| | samewise, s | pandas, s | ratio |\n|---|---|---|---|")
    count = len(read_answers(answers))
    report(
        f"read {count:,} answers, CSV", partial(read_answers, answers), records(pd.read_csv, answers), repeats
    )
    formats = {
        "csv": (partial(frame.to_csv, index=False), partial(pd.read_csv, dtype=str)),
        "jsonl": (partial(frame.to_json, orient="records", lines=True), partial(pd.read_json, lines=True)),
        "xlsx": (partial(frame.to_excel, index=False), partial(pd.read_excel, dtype=str)),
    }
    with tempfile.TemporaryDirectory() as folder:
        for suffix, (write, read) in list(formats.items())[: 2 if short else None]:
            path, what = Path(folder, f"ours.{suffix}"), f"{len(frame):,} records, {suffix}"
            ours = partial(write_rows, path, table.columns, table.rows)
            report(f"write {what}", ours, partial(write, path.with_stem("theirs")), repeats)
            report(f"read {what}", partial(read_items, path), records(read, path), repeats)


if __name__ == "__main__":
    main()
