import math

import pytest

from oracle_adapters.judge.completion import Choice


def token(text, **rivals):
    top = [{"token": name.replace("_", " "), "logprob": math.log(share)} for name, share in rivals.items()]
    own = next((each["logprob"] for each in top if each["token"] == text), 0.0)
    return {"token": text, "logprob": own, "bytes": None, "top_logprobs": top}


def value(content, *tokens, finish_reason="stop"):
    logprobs = {"content": tokens, "refusal": None} if tokens else None
    choice = {"message": {"content": content}, "logprobs": logprobs, "finish_reason": finish_reason}
    return Choice.model_validate(choice).value()


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("yes", 1),
        (" Yes.\n", 1),
        ("**No**", -1),
        ('"no"', -1),
        ("No, the streets differ.", -1),
        ("Yes - both are in Oslo", 1),
        ("Different", -1),
        ("unsure", 0),
        ("<think>Yes? No.</think>\n\nYes", 1),
    ],
)
def test_a_verdict_is_read_through_its_decoration(content, expected):
    assert value(content) == expected


@pytest.mark.parametrize(
    "content",
    [
        None,
        "",
        "No idea",
        "Yes and no",
        "yes/no",
        "No-one knows",
        "Nothing",
        "Not the same",
        "yes?",
        "0.9",
        "<think>Yes.",
    ],
)
def test_anything_else_is_no_answer(content):
    assert value(content) is None


def test_a_filtered_reply_is_no_answer():
    assert value("Yes", finish_reason="content_filter") is None


def test_log_probabilities_grade_the_answer_over_all_spellings():
    assert value("Yes", token("Yes", Yes=0.5, _yes=0.1, No=0.2, The=0.2)) == pytest.approx(0.5)
    assert value("no", token("no", no=0.5, unsure=0.5)) == pytest.approx(-0.5)


def test_the_graded_token_is_the_verdict_and_not_a_word_of_the_thinking():
    thinking = [token("<think>"), token("No", No=0.6, Yes=0.4), token("</think>"), token("\n"), token("**")]
    assert value("<think>No</think>\n**No", *thinking, token("No", No=0.9, Yes=0.1)) == pytest.approx(-0.8)


@pytest.mark.parametrize(
    "tokens",
    [
        [token("Yes")],
        [token("Y", Y=0.6, No=0.4), token("es")],
        [{"token": "Yes", "logprob": -9999.0, "top_logprobs": [{"token": "No", "logprob": -9999.0}]}],
        [{"token": "Yes", "logprob": math.nan, "top_logprobs": [{"token": "No", "logprob": None}]}],
    ],
)
def test_unusable_log_probabilities_leave_the_plain_verdict(tokens):
    assert value("Yes", *tokens) == 1
