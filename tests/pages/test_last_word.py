"""`samewise label` asks again where it overrules the person answering, and then obeys."""

import csv

from playwright.sync_api import expect

from samewise.client import SyncClient
from tests.pages.helpers import (
    PEOPLE,
    clusters_of,
    pair_on,
    press,
    shows,
    stored_answers,
    true_answers,
    until,
)
from tests.pages.test_label import labelling

ANSWERS = true_answers("me")
FLAGS = ("--no-browser", "--budget", str(len(ANSWERS)), "--seed", "0")


def owner(page, dashboard):
    return SyncClient(page.partition("/annotate#")[0], dashboard.partition("token=")[2])


def together(admin):
    clusters = clusters_of(admin, "people")
    return clusters["p4"] == clusters["p0"]


def test_an_overruled_answer_is_asked_again_and_obeyed_over_a_restart(visit, tmp_path):
    rows = ["id,name,note", *(",".join(person.values()) for person in PEOPLE)]
    (tmp_path / "people.csv").write_text("\n".join(rows))
    result = tmp_path / "people-clusters.csv"
    # p0, p4 and p8 are one person. A colleague agrees on the two pairs that link p0 and p4.
    mine = [
        each | {"value": -1} if (each["left"], each["right"]) == ("p4", "p0") else each for each in ANSWERS
    ]
    theirs = [
        {"left": "p8", "right": other, "value": 1, "annotator": name, "cost": 0}
        for other in ("p0", "p4")
        for name in ("ann", "bob", "cy")
    ]
    with labelling(tmp_path, *FLAGS) as (_, _, url, dashboard), owner(url, dashboard) as admin:
        admin.answer("people", mine + theirs)
        until(lambda: (status := admin.status("people"))["state"] == "done" and status["overruled"] == 1)
        page = visit(url)
        assert pair_on(page) == ["p4", "p0"]
        note = page.locator(".again")
        expect(note).to_contain_text("You answered “Different”, but other answers link the two")
        assert not result.exists()

        press(page, "s")
        shows(page, "done")
        page.keyboard.press("u")
        expect(note).to_contain_text("You answered “Different”")
        press(page, "4")
        until(lambda: not together(admin))
        # One of the two linking answers has lost in its turn.
        assert pair_on(page) in (["p8", "p0"], ["p8", "p4"])
        expect(note).to_contain_text("You answered “Same”")
        expect(page.locator("#tally")).to_contain_text(f"{len(ANSWERS)} answered")
        page.goto("about:blank")

    with labelling(tmp_path, *FLAGS) as (process, _, url, dashboard), owner(url, dashboard) as admin:
        page = visit(url)
        assert press(page, "d") in (["p8", "p0"], ["p8", "p4"])
        shows(page, "done")
        assert any("Wrote people-clusters.csv" in line for line in process.stdout)
        stored = stored_answers(admin, "people", len(mine + theirs))
        assert [row["value"] for row in stored if (row["left"], row["right"]) == ("p4", "p0")] == ["-0.5"]
    clusters = {
        row["id"]: row["cluster_id"] for row in csv.DictReader(result.read_text("utf-8-sig").splitlines())
    }
    assert clusters["p4"] != clusters["p0"]
