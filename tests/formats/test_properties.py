"""Seeded property tests: exports read back unchanged, dialects agree, and no input crashes a reader."""

import contextlib
import csv
import io

import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from samewise.formats import (
    ANSWER_COLUMNS,
    MEDIA_TYPES,
    ClusteredRows,
    FileError,
    RecordedAnswer,
    Upload,
    read_answers,
    read_items,
    read_labels,
    row_writer,
)

seeded = settings(
    derandomize=True, deadline=None, database=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
AWKWARD = [*"'=+-@\",;|\t\r\n \xa0\0\x1a\ufeff\u2028é東a1_", "_x000D_", "id", "sep=", "007", "#N/A", "```"]
texts = st.lists(st.sampled_from(AWKWARD), max_size=5).map("".join) | st.text(max_size=5)
names = texts.filter(bool)


def exported(file_format, columns, rows):
    writer = row_writer(file_format, columns)
    return Upload(f"export.{file_format}", b"".join([writer.write(rows), *writer.close()]))


@pytest.mark.parametrize("file_format", MEDIA_TYPES)
@seeded
@given(
    st.lists(
        st.fixed_dictionaries({"id": names, "=a": texts, "b c": texts}),
        max_size=5,
        unique_by=lambda item: item["id"],
    )
)
def test_exported_items_read_back_unchanged(file_format, items):
    layout = ClusteredRows.of(items)
    file = exported(file_format, layout.columns, [layout.row(item, 0, 0.5) for item in items])
    assert read_items(file).items == items


@pytest.mark.parametrize("file_format", MEDIA_TYPES)
@seeded
@given(
    st.lists(
        st.builds(RecordedAnswer, names, names, st.floats(-1, 1), st.none() | names, st.none() | names),
        max_size=5,
    )
)
def test_exported_answers_read_back_unchanged(file_format, drawn):
    answers = [answer for answer in drawn if answer.left != answer.right]
    assert read_answers(exported(file_format, ANSWER_COLUMNS, answers)) == answers


@seeded
@given(
    cells=st.lists(st.text('aé1 ,;|"\t\n', max_size=6).map(str.strip), min_size=1, max_size=6),
    delimiter=st.sampled_from(",;\t|"),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
    titles=st.sampled_from([[], [["Report"]], [["Report", ""], []]]),
)
def test_every_dialect_gives_the_same_items(cells, delimiter, quoting, encoding, titles):
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter, quoting=quoting).writerows(
        [*titles, ["Id", "text"], *enumerate(cells)]
    )
    items = read_items(Upload("items.csv", stream.getvalue().encode(encoding))).items
    assert items == [{"id": str(number), "text": cell} for number, cell in enumerate(cells)]


COLUMNS, ROW = ["id", "left", "right", "value", "cluster"], ["a", "b", "é", -1, 0]
SOUND = [exported(file_format, COLUMNS, [ROW]) for file_format in MEDIA_TYPES]
SOUND += [
    Upload("a.txt", SOUND[0].data),
    Upload("a.parquet", pd.DataFrame([ROW], columns=COLUMNS).to_parquet()),
]


@pytest.mark.parametrize("sound", SOUND, ids=lambda file: file.name)
@seeded
@given(st.data())
def test_a_damaged_file_is_read_or_refused_with_a_message(sound, data):
    start = data.draw(st.integers(0, len(sound.data)))
    end = start + data.draw(st.integers(0, 40))
    patch = data.draw(st.binary(max_size=6) | texts.map(str.encode))
    damaged = Upload(sound.name, sound.data[:start] + patch + sound.data[end:])
    with contextlib.suppress(FileError):
        ids = [item["id"] for item in read_items(damaged).items]
        assert len(set(ids)) == len(ids)
        assert set(read_labels(damaged)) <= set(ids)
    with contextlib.suppress(FileError):
        assert all(-1 <= answer.value <= 1 for answer in read_answers(damaged))
