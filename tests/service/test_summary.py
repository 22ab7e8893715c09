"""The plain words for where a project stands, and for how a phone reaches a link."""

import socket
from types import SimpleNamespace

import pytest

from service.api import reach
from service.summary import ENDINGS, summary_of

ACCURACY = {"estimate": 0.934, "low": 0.88, "high": 0.997, "precision": 1.0, "recall": 0.9}
STATUS = {"round": 3, "state": "running", "stop_reason": None, "items": 864, "clusters": 752}
STATUS |= {"answers_folded": 40, "accuracy": ACCURACY}
FORECAST = {"answers": 212, "low": 118, "high": 1432, "gain": 0.024}


def said(settings=None, **changes):
    return summary_of(STATUS | changes, {"target": 0.99} | (settings or {})).text()


def test_it_gives_what_was_found_the_range_and_the_forecast():
    assert said(forecast=FORECAST).splitlines() == [
        "112 duplicates among 864 rows.",
        "The result is probably about 93% right (from 88% to 99.7%).",
        "About 99.9% of the matches found are real, and about 90% of the real ones are found.",
        "About 120 to 1,400 more answers should reach the target of 99%. "
        "The next 100 answers are likely to add about 2 percentage points.",
    ]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"accuracy": ACCURACY | {"low": 0.5}}, "wide because there are few answers"),
        ({"accuracy": ACCURACY | {"low": 0.5}, "answers_folded": 0}, "wide because there are no answers"),
        ({"accuracy": ACCURACY | {"low": 0.5}, "answers_folded": 900}, "the answers leave much open"),
        ({"accuracy": None}, "gives no estimate"),
        ({"forecast": FORECAST | {"gain": 0.001}}, "less than a percentage point"),
        ({"clusters": 864}, "No duplicates among 864 rows"),
        ({"clusters": 10}, "864 rows in 10 clusters"),
        ({"settings": {"image_field": "image"}}, "864 images in 752 clusters"),
        ({"round": 0}, "Taking a first look at 864 rows"),
        ({"state": "done", "stop_reason": "nothing_helps"}, "\nFinished: "),
    ],
)
def test_each_case_has_its_words(changes, words):
    assert words in said(**changes)


@pytest.mark.parametrize("reason", ENDINGS)
def test_every_ending_says_why_and_how_good_the_result_is(reason):
    words = said(state="done", stop_reason=reason, forecast=FORECAST | {"answers": 0})
    assert "93% right" in words
    assert words.endswith(ENDINGS[reason])


@pytest.mark.parametrize(
    ("host", "listening", "address"),
    [("127.0.0.1", False, "192.0.2.7"), ("0.0.0.0", True, "192.0.2.7"), ("192.0.2.9", True, "192.0.2.9")],
)
def test_a_local_link_is_also_given_by_the_computers_address(monkeypatch, host, listening, address):
    cards = {"lo": "127.0.0.1", "docker0": "172.17.0.1", "wlan0": "192.0.2.7", "eth0": "192.0.2.8"}
    addresses = {name: [SimpleNamespace(family=socket.AF_INET, address=at)] for name, at in cards.items()}
    states = {name: SimpleNamespace(isup=name != "eth0") for name in cards}
    monkeypatch.setattr(reach, "_CONTAINER_MARKS", ())
    monkeypatch.setattr(reach.psutil, "net_if_addrs", lambda: addresses)
    monkeypatch.setattr(reach.psutil, "net_if_stats", lambda: states)

    found = reach.reach_of("http://localhost:8642/annotate#p.1", host, "127.0.0.1")
    assert (found.listening, found.urls) == (listening, [f"http://{address}:8642/annotate#p.1"])
    assert reach.reach_of("https://samewise.example/annotate#p.1", host, "127.0.0.1") is None
    assert reach.reach_of("http://localhost:8642/annotate#p.1", host, "192.0.2.50").urls == []


def test_a_link_is_made_although_the_network_cards_cannot_be_read(monkeypatch):
    def refused():
        raise PermissionError

    monkeypatch.setattr(reach, "_CONTAINER_MARKS", ())
    monkeypatch.setattr(reach.psutil, "net_if_stats", refused)
    assert reach.reach_of("http://localhost:8642/annotate#p.1", "0.0.0.0", "::1").urls == []
