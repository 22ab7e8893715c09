"""A program that was written against a public name, flag, route or metric keeps working."""

import pytest

from tests.surface.listing import parameters, recorded, surface

# Released lines that read otherwise today, and why their callers still work.
REWORDED = {
    # None asks for the same 16 tokens, and for more only after a reply that was cut off with no verdict.
    "oracle_adapters.ChatJudge takes max_tokens=16": "oracle_adapters.ChatJudge takes max_tokens=None",
}


@pytest.fixture(scope="module")
def today(server):
    return surface(server.url)


@pytest.mark.parametrize("promised", ["released.txt", "added.txt"])
def test_nothing_public_has_gone_or_changed(today, promised):
    assert sorted({REWORDED.get(line, line) for line in recorded(promised)} - today) == []


def test_every_addition_is_recorded(today):
    unrecorded = today - recorded("released.txt") - recorded("added.txt")
    assert sorted(unrecorded) == [], "If these are meant to be public: python -m tests.surface.listing"


@pytest.mark.parametrize(
    ("changed", "breaks"),
    [
        (lambda a, b=1, c=2, *, d=3: None, False),
        (lambda a: None, True),
        (lambda a, c=2, b=1: None, True),
        (lambda a, b=2: None, True),
        (lambda a, *, b=1: None, True),
        (lambda a, b=1, *, c: None, True),
        (lambda z, b=1: None, True),
    ],
)
def test_only_a_signature_that_breaks_a_caller_loses_a_line(changed, breaks):
    assert bool(set(parameters("f", lambda a, b=1: None)) - set(parameters("f", changed))) == breaks
