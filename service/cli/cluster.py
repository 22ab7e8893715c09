import re
from collections import Counter
from pathlib import Path
from typing import Any

import click

import samewise
from samewise.formats import ClusteredRows, Items, ReadOptions, representatives
from samewise.formats.answers import AnswerFile, read_answer_file
from samewise.formats.known_ids import KnownIds
from samewise.results.links import links
from samewise.results.merged import merged
from samewise.results.placed import Placed, Sheet
from samewise.run.values import DEFAULT_ORACLE
from service.cli.collector import collector_paused
from service.cli.embedding.options import Embedding, embedding_options
from service.cli.file_options import (
    FILE,
    Output,
    Readings,
    check_not_an_input,
    reader_options,
    several_reader_options,
    writer_options,
)
from service.cli.printing import counted
from service.cli.result_options import Shaping, result_choice, result_options
from service.cli.setting_options import setting_options
from service.cli.several_files import load_files
from service.cli.vector_options import VectorSource, vector_options

OVERRULED_SHOWN = 5


@click.command()
@click.argument("files", metavar="ITEMS...", type=FILE, nargs=-1, required=True)
@click.option(
    "--answers", "answers_file", type=FILE, help="Answers collected elsewhere: left, right, answer."
)
@result_choice
@click.option("--representatives", "one_each", is_flag=True, help="Write one typical row for each cluster.")
@click.option(
    "--save-model",
    "model_file",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Also write what was learnt about the fields, for --model.",
)
@result_options
@writer_options
@vector_options
@embedding_options
@several_reader_options
@reader_options("answers", prefix="answers")
@setting_options
def command(
    files: tuple[Path, ...],
    answers_file: Path | None,
    result: str | None,
    one_each: bool,
    model_file: Path | None,
    shaping: Shaping,
    output: Output,
    vector_source: VectorSource,
    embedding: Embedding,
    readings: Readings,
    answers_reading: ReadOptions,
    settings: dict[str, Any],
) -> None:
    """Write the rows of ITEMS with cluster_id and confidence, from the answers and what the items say.

    Several files are each a source, and answers then name an item as SOURCE:ID.
    """
    if one_each and result not in (None, "representatives"):
        raise click.UsageError("Give --result or --representatives, not both.")
    shaping.check(result := result or ("representatives" if one_each else "clusters"))
    # One table may be rewritten in place as its own rows. Any other result would lose an input.
    in_place = len(files) == 1 and result in ("clusters", "representatives")
    other_inputs = (answers_file, vector_source.path)
    check_not_an_input("--output", output.path, other_inputs if in_place else (*files, *other_inputs))
    check_not_an_input("--save-model", model_file, (*files, *other_inputs))
    if model_file and output.path and model_file.resolve() == output.path.resolve():
        raise click.UsageError("--save-model and --output name the same file.")
    loaded = load_files(files, readings, vector_source, settings)
    loaded.show_columns()
    found = loaded.found
    recorded = _answers_about(found, read_answer_file(answers_file, answers_reading)) if answers_file else []
    # The same files give the same output, unless a seed is given.
    settings = {"seed": 0, "oracles": _oracles_of(recorded), **loaded.settings}
    vectors = embedding.vectors(loaded)
    with collector_paused():  # The engine is imported here, and each collection would walk every row too.
        run = samewise.ActiveClustering(found.items, vectors=vectors, **settings)
        run.tell_many(recorded)
        output.write(*_sheet(run, found, result, shaping), grouped=result == "clusters")
    if model_file:
        run.save_model(model_file)
    _mention_overruled(run.overruled())


def _sheet(run: "samewise.ActiveClustering", found: Items, result: str, shaping: Shaping) -> Sheet:
    clusters, confidence = run.clusters().values(), run.confidence().values()
    if result == "merged":
        return merged(list(map(Placed, found.items, clusters, confidence)), run.settings, shaping.rules)
    if result == "links":
        return links(list(map(Placed, found.items, clusters, confidence)), run.settings, shaping.unmatched)
    layout = ClusteredRows(found.table.columns, Counter(clusters) if shaping.cluster_size else None)
    own_rows = (dict(zip(found.table.columns, row, strict=True)) for row in found.table.rows)
    rows = map(layout.row, own_rows, clusters, confidence)
    return (
        Sheet(layout.columns, rows) if result == "clusters" else Sheet(*representatives(layout.columns, rows))
    )


def _mention_overruled(answers: list[samewise.Answer]) -> None:
    if not answers:
        return
    lines = [f"Note: the clusters go against {counted(len(answers), 'answer')}:"]
    for left, right, value, annotator, *_ in answers[:OVERRULED_SHOWN]:
        said, found = ("the same", "apart") if value > 0 else ("different", "together")
        by = "" if annotator is None else f" by {annotator!r}"
        lines.append(f"  {left!r} and {right!r} were called {said}{by}, but are {found}")
    if len(answers) > OVERRULED_SHOWN:
        lines.append(f"  and {len(answers) - OVERRULED_SHOWN:,} more")
    lines.append(
        "To make one hold, mend the answers that contradict it. Or load the files with `samewise create` "
        'and `samewise import`, and choose "Make it hold" under Answers in the dashboard.'
    )
    click.echo("\n".join(lines), err=True)


def _answers_about(found: Items, file: AnswerFile) -> list[samewise.Answer]:
    ids = KnownIds(found.items)
    file = ids.matched(file)
    for row, answer in enumerate(file.answers):
        for item_id in (answer.left, answer.right):
            if item_id not in ids:
                hint = ids.hint(item_id) or _other_column_hint(found, item_id)
                raise file.table.error(f"{found.table.name} has no item {item_id!r}{hint}", row)
    _warn_of_unused_ids(found)
    return [samewise.Answer(*answer) for answer in file.answers]


def _warn_of_unused_ids(found: Items) -> None:
    """Answers about customer 17 also fit row 17, and nothing in them shows which is meant."""
    likely = [name for name in found.table.columns if re.search(r"(?i:(^|[ _-])id)$|[a-z]I[dD]$", name)]
    if likely and found.numbered:
        click.echo(f"Note: answers name row numbers. If they mean {likely[0]!r}, pass --id-column.", err=True)


def _other_column_hint(found: Items, item_id: str) -> str:
    for column, name in enumerate(found.table.columns):
        if item_id in found.table.texts(column):
            return f"; if its column {name!r} holds the ids, say so with --id-column"
    return ""


def _oracles_of(answers: list[samewise.Answer]) -> dict[str, dict[str, int]]:
    """Each oracle that the file names gets error rates of its own. Answers that name none go to the first."""
    names = {answer.oracle or DEFAULT_ORACLE for answer in answers} or {DEFAULT_ORACLE}
    return {name: {"cost": 1} for name in sorted(names, key=lambda name: (name != DEFAULT_ORACLE, name))}
