import io
import json
from datetime import UTC, datetime
from pathlib import Path

import pytest

from samewise import ActiveClustering, Settings
from samewise.formats import Upload, read_items
from samewise.run import corrections
from samewise.store.carrying import backup_lines, carried, entries_in_force
from samewise.store.log import correction_of
from samewise.tables.edits import Edits, edits
from service.cli.labelling.loading import Job, load, with_earlier_columns
from service.cli.several_files import single, stacked
from tests.store.helpers import in_pieces
from tests.tables.samples import ANSWERS, BILLING, CRM, rows_of

LIST = "name,city\nAda,Leeds\nBram,Bath\nCleo,York\nDara,Hull\n"


def read(text):
    return read_items(Upload("a.csv", text.encode()))


@pytest.mark.parametrize(
    ("after", "expected"),
    [
        (
            "name,city\nZed,Ely\nAda,Leeds\nBram,Wells\nDara,Hull\n",
            Edits({"1": "2", "4": "4"}, added=["1"], changed=["3"], removed=["3"]),
        ),
        ("city,age,name\nHull,3,Dara\n", Edits({"4": "1"}, [], [], ["1", "2", "3"])),
        ("Name,Town\nBram,Bath\n", Edits({"2": "1"}, [], [], ["1", "3", "4"])),
        ("id,name,city\n1,Eve,Rye\n2,Bram,Bath\n", Edits({"2": "2"}, [], ["1"], ["3", "4"])),
    ],
)
def test_rows_are_known_by_what_they_say(after, expected):
    found = read(after)
    assert edits(read(LIST).items, found.items, numbered=found.numbered) == expected


def test_a_column_that_counts_the_rows_may_count_anew():
    before, after = read("No,name\n1,Ada\n2,Bram\n3,Cleo\n"), read("No,name\n1,Bram\n2,Cleo\n")
    assert edits(before.items, after.items, numbered=True) == Edits({"2": "1", "3": "2"}, [], [], ["1"])


async def test_all_that_is_in_force_comes_through_under_new_ids(store, project):
    backup = (Path(__file__).parents[1] / "store" / "format_1" / "backup.jsonl").read_bytes().splitlines()
    new_ids, settings = (
        {f"i{n}": f"new{n}" for n in range(6)},
        Settings.parse(json.loads(backup[0])["settings"]),
    )
    entries = list(carried(entries_in_force(backup), new_ids, lambda _: False))
    lines = backup_lines(
        project, datetime.now(UTC), [{"id": i} for i in new_ids.values()], None, settings, entries
    )
    status = await store.backups.restore(in_pieces(b"".join(lines)))

    assert (status.answers, status.spent_by_oracle) == (17, {"expert": 2, "model": 4.125})
    assert await store.annotators.discarded(project) == {"liar"}
    [correction] = await store.corrections.read(project)
    assert (correction.action, correction.items[0][:3]) == ("take_out", "new")


def test_a_correction_keeps_to_the_rows_that_remain():
    merge = {"kind": "merge", "items": ["a", "b"], "joins": ["c"]}
    entries = [("correction", merge), ("correction", {"kind": "take_out", "items": ["c"], "leaves": ["b"]})]
    assert list(carried(entries, {"a": "x", "c": "y"}, lambda _: False)) == [
        ("correction", {"kind": "merge", "items": ["x"], "joins": ["y"], "leaves": None})
    ]


@pytest.mark.parametrize(
    ("made", "remaining", "expected"),
    [
        ([corrections.confirm("abc", ())], "abcd", ["abc", "d"]),
        ([corrections.confirm("abc", "d")], "bc", ["bc"]),
        ([corrections.merge("a", "bc")], "bcd", ["bc", "d"]),
        ([corrections.take_out("a", "abcd", along="bc")], "bcd", ["bc", "d"]),
        ([corrections.move("a", "abc", "d", along="b")], "abc", ["ab", "c"]),
        ([corrections.merge("ab", "cd"), corrections.take_out("a", "abcd")], "acd", ["a", "cd"]),
    ],
)
def test_what_was_decided_in_review_still_holds_among_the_rows_that_remain(made, remaining, expected):
    entries = [("correction", each._asdict()) for each in made]
    run = ActiveClustering(list(remaining), strategy="uniform")
    for _, body in carried(entries, {name: name for name in remaining}, lambda _: False):
        run.corrections.add(correction_of({name: part for name, part in body.items() if part}))
    tied = corrections.blocks_of(corrections.effective(list(run.corrections.in_force.values())))
    blocks = {"".join(b for b in remaining if tied.get(a, a) == tied.get(b, b)) for a in remaining}
    assert sorted(blocks) == expected


async def answers_of(client, project):
    await client.download(project, "answers", file := io.BytesIO())
    return [(row["left"], row["right"], row["annotator"]) for row in rows_of(file.getvalue().decode())]


async def test_answers_about_unchanged_rows_go_on_and_none_is_deleted(client, project_id, capsys):
    async def loaded(text, **settings):
        return await load(client, Job(project_id, single(read(text), None, settings), settings))

    await loaded(LIST, question="Same?", strategy="uniform", gold=[["1", "4", False]])
    given = [("1", "4", "me"), ("1", "2", "me"), ("3", "4", "ann"), ("4", "1", "undone")]
    await client.answer(
        project_id, [{"left": a, "right": b, "value": -1, "annotator": n, "key": a + b} for a, b, n in given]
    )
    await client.undo(project_id, key="41")
    edited = "name,city\nZed,Ely\nAda,Leeds\nBram,Wells\nDara,Hull\nCleo,York\n"
    second = await loaded(edited)

    assert await answers_of(client, second) == [("2", "4", "me"), ("5", "4", "ann")]
    assert await answers_of(client, project_id) == given[:3]
    assert "1 added ('1'), 1 changed ('3'), 0 removed. Kept 2 answers" in capsys.readouterr().out
    assert {"question": "Same?", "gold": [["2", "4", False]]}.items() <= (
        await client.settings(second)
    ).items()
    assert await loaded(edited) == second

    await client.answer(second, [{"left": "5", "right": "2", "value": 1, "annotator": "later"}])
    assert sorted(await answers_of(client, await loaded(LIST))) == sorted([*given[:3], ("3", "1", "later")])


async def test_a_project_that_only_has_a_like_name_is_left_out(client, project_id):
    settings = {"strategy": "uniform"}
    job = Job(project_id, single(read(LIST), None, settings), settings)
    await load(client, job)
    await client.create(f"{project_id}-2", read(LIST + "Zed,Ely\n").items, settings)
    assert await load(client, job) == project_id


async def test_another_years_project_is_not_taken_for_a_version(client, project_id):
    settings = {"strategy": "uniform"}
    await client.create(f"{project_id}-2023", read(LIST).items[:2], settings)
    assert await load(client, Job(project_id, single(read(LIST), None, settings), settings)) == project_id


async def test_a_hidden_column_that_was_renamed_is_said_to_show(client, project_id, capsys):
    for text, settings in ((LIST, {"hidden_fields": ["city"]}), (LIST.replace("city", "town"), {})):
        settings["strategy"] = "uniform"
        await load(client, Job(project_id, single(read(text), None, settings), settings))
    assert "Note: the hidden field 'city' is gone" in capsys.readouterr().err


async def test_several_files_keep_their_columns_and_a_new_pairing_keeps_the_answers(client, project_id):
    async def loaded(**settings):
        several = stacked({"crm": read(CRM), "billing": read(BILLING)}, None, settings)
        job = Job(project_id, several, settings)
        return await load(client, await with_earlier_columns(client, job))

    await loaded(strategy="uniform")
    await client.answer(project_id, [{"left": a, "right": b, "value": value} for a, b, value in ANSWERS])
    second = await loaded(same_columns=[["Name", "c2"], ["Updated", "c5"]])

    assert second == f"{project_id}-2" == await loaded()
    assert len(await answers_of(client, second)) == 4
    assert {"hidden_fields": [], "fields": None}.items() <= (await client.settings(second)).items()
