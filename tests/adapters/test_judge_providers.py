"""The chat judge against servers that refuse, think and reply as real providers are known to."""

import asyncio
import json
from decimal import Decimal

import pytest

from oracle_adapters import Answer, ChatJudge, HttpJudge, OracleError, OracleUnavailable, Skip, run_oracle
from oracle_adapters.complaint import Complaint
from oracle_adapters.judge import base
from tests.adapters.helpers import Peer, query
from tests.adapters.test_judge import KEY, PAIR, chat, completion, error, plain, stopping

TOO_LARGE = error(429, message="Request too large for m on tokens per min: Limit 30000, Requested 31538.")
CUT_OFF = completion("", usage=(200, 16), finish_reason="length")


def gemini(status, message):
    return status, [{"error": {"code": status, "message": message, "status": "INVALID_ARGUMENT"}}], {}


def refusing(**refusals):
    async def reply(request, content):
        body = json.loads(content)
        return next((refusal for name, refusal in refusals.items() if name in body), completion("yes"))

    return reply


def refusing_the_pair(refusal):
    async def reply(request, content):
        return refusal if b"Zoe" in content else completion("yes")

    return reply


async def reasoning(request, content):
    """OpenAI's reasoning models, here with 300 tokens of thought."""
    body = json.loads(content)
    if "logprobs" in body:
        return error(403, message="You are not allowed to request logprobs from this model")
    if refused := body.keys() & {"max_tokens", "temperature"}:
        return error(400, param=min(refused))
    return completion("yes", usage=(200, 300)) if body["max_completion_tokens"] >= 300 else CUT_OFF


@pytest.mark.parametrize(
    "refusal",
    [
        error(403, message="You are not allowed to request logprobs from this model"),
        gemini(400, 'Invalid JSON payload received. Unknown name "logprobs": Cannot find field.'),
        error(400, message="`logprobs` is not supported with this model"),
        (422, {"message": {"detail": [{"type": "extra_forbidden", "loc": ["body", "top_logprobs"]}]}}, {}),
        gemini(400, "Request contains an invalid argument."),
    ],
)
async def test_a_refused_field_costs_no_pair_and_is_not_sent_again(refusal):
    async with Peer(refusing(logprobs=refusal)) as peer, ChatJudge(peer.url, "m") as judge:
        assert await asyncio.gather(*(judge.answer(PAIR) for _ in range(4))) == [Answer(1)] * 4
        before = len(peer.requests)
        await judge.answer(PAIR)
    assert [set(body) for body in peer.bodies[before:]] == [
        {"model", "messages", "temperature", "max_tokens"}
    ]


async def test_a_rate_limit_does_not_undo_what_was_learnt():
    replies = error(400, param="logprobs"), error(429), completion("no")
    async with Peer(*replies) as peer, ChatJudge(peer.url, "m") as judge:
        with pytest.raises(OracleUnavailable):
            await judge.answer(PAIR)
        await judge.answer(PAIR)
    assert "logprobs" not in peer.bodies[-1]


async def test_a_refusal_that_only_mentions_a_field_does_not_drop_it():
    refusal = error(400, message="The prompt and max_tokens exceed the context.")
    answer, peer = await chat(refusing_the_pair(refusal))
    assert (answer, peer.bodies[-1]["max_tokens"]) == (Skip(), 16)


@pytest.mark.parametrize(
    ("refusal", "words"),
    [
        (gemini(400, f"API key not valid: {KEY}"), r"API key not valid: \[key\]"),
        (error(403, message="Country not supported"), "Country not supported"),
        ((422, {"detail": "No such model"}, {}), "No such model"),
        ((400, b"plain words", {}), "plain words"),
        (error(400, metadata={"raw": "upstream words"}), "upstream words"),
        (TOO_LARGE, "Request too large.*--max-tokens"),
        (gemini(429, "Quota exceeded for metric: requests, limit: 0, model: m"), "limit: 0.*no quota"),
    ],
)
async def test_an_endpoint_that_refuses_everything_stops_the_first_pair_in_its_own_words(refusal, words):
    with pytest.raises(OracleError, match=words):
        await stopping(refusal)


async def test_a_fault_of_the_setup_stops_a_run_and_skips_no_pair(client, project_id, transport):
    await client.create(project_id, ["a", "b"], {"strategy": "uniform", "tau": 1})
    async with Peer(error(400, message="No such model")) as peer:
        with pytest.raises(OracleError, match="No such model"):
            await run_oracle(ChatJudge(peer.url, "m"), transport)
        peer.replies = [completion("yes")]
        assert (await run_oracle(ChatJudge(peer.url, "m"), transport)).answered == 1


@pytest.mark.parametrize("refusal", [TOO_LARGE, error(400), error(403, message="Flagged"), error(413)])
async def test_a_pair_that_alone_is_refused_is_skipped_and_pays_for_the_trial(refusal, caplog):
    answer, _ = await chat(refusing_the_pair(refusal), input_price=1)
    assert answer == Skip(Decimal("0.0002"))
    assert refusal[1]["error"]["message"] in caplog.text


async def test_a_plain_endpoint_skips_what_is_too_large_and_stops_at_a_403():
    assert (await plain(TOO_LARGE))[0] == Skip()
    with pytest.raises(OracleError, match="Not yours"):
        await plain(error(403, message="Not yours"))


@pytest.mark.parametrize("failure", [error(429), error(500), (200, error(502)[1], {})])
async def test_a_lasting_failure_skips_a_pair_only_if_another_gets_through(failure, monkeypatch):
    monkeypatch.setattr(base, "_LIMITED_SECONDS", 0)
    async with Peer(failure) as peer, ChatJudge(peer.url, "m") as judge:
        for _ in range(7):
            with pytest.raises(OracleUnavailable, match="It failed"):
                await judge.answer(PAIR)
        peer.replies = [refusing_the_pair(failure)]
        assert await judge.answer(PAIR) == Skip()


@pytest.mark.parametrize("make", [HttpJudge, lambda url: ChatJudge(url, "m")])
async def test_a_burst_of_rate_limits_skips_nothing(make):
    async with Peer(refusing_the_pair(error(429))) as peer, make(peer.url) as judge:
        for _ in range(7):
            with pytest.raises(OracleUnavailable):
                await judge.answer(PAIR)


@pytest.mark.parametrize(
    "shown", ["sk-abcdef123456wxyz", "sk-ab*****wxyz", "****wxyz", "sk-abcdef12", "sk-a...yz"]
)
def test_no_part_of_a_key_is_quoted(shown):
    content = json.dumps({"error": f"Wrong key: {shown}. See **docs**..."}).encode()
    assert Complaint.read(content, ["sk-abcdef123456wxyz"]).message == "Wrong key: [key]. See **docs**..."


async def test_a_key_in_the_address_is_not_quoted():
    async with (
        Peer(error(404, message="Nothing at /v1?key=hush-hush-hush")) as peer,
        HttpJudge(f"{peer.url}?key=hush-hush-hush") as judge,
    ):
        with pytest.raises(OracleError, match=r"key=\[key\]"):
            await judge.answer(PAIR)


async def test_a_reasoning_model_works_with_the_defaults_and_both_tries_are_paid():
    answer, peer = await chat(reasoning, output_price=1)
    assert answer == Answer(1, Decimal("0.000316"))
    assert peer.bodies[-1]["max_completion_tokens"] == 4096


@pytest.mark.parametrize(
    "first",
    [
        completion("<think>Let me see", finish_reason="length"),
        completion("Okay, so item A", finish_reason="length"),
        {"choices": [{"finish_reason": "length"}]},
        error(
            400, message="Could not finish the message because max_tokens or model output limit was reached."
        ),
    ],
)
async def test_every_way_to_run_out_of_tokens_gets_more(first):
    answer, peer = await chat(first, completion("no"))
    assert (answer, [body["max_tokens"] for body in peer.bodies]) == (Answer(-1), [16, 4096])


@pytest.mark.parametrize(
    "options",
    [
        {"max_tokens": 4000},
        {"parameters": {"max_tokens": 4000}},
        {"parameters": {"max_completion_tokens": 4000}},
        {"parameters": {"max_completion_tokens": 4000, "max_tokens": None}, "max_tokens": 16},
    ],
)
async def test_the_users_limit_is_sent_and_bounds_the_cost(options, caplog):
    answer, peer = await chat(reasoning, **options)
    limits = {value for body in peer.bodies for name, value in body.items() if name.startswith("max_")}
    assert (answer, limits) == (Answer(1), {4000})
    answer, peer = await chat(reasoning, asked=query(cost=Decimal("0.003")), output_price=1, **options)
    assert (answer, peer.requests) == (Skip(), [])
    assert "could cost 0.004," in caplog.text


@pytest.mark.parametrize("limit", ["many", 0, True, 1.5])
def test_a_limit_must_be_a_count(limit):
    with pytest.raises(OracleError, match="whole number"):
        ChatJudge("http://127.0.0.1", "m", parameters={"max_tokens": limit})


async def test_a_limit_that_is_too_low_names_the_flag_before_any_skip():
    with pytest.raises(OracleError, match="--max-tokens 4096"):
        await stopping(reasoning, max_tokens=100)


async def test_thinking_that_the_reserve_cannot_pay_for_is_not_bought():
    with pytest.raises(OracleError, match=r"could cost 0\.004096.*Raise that cost"):
        await stopping(reasoning, asked=query(cost=Decimal("0.001")), output_price=1)


@pytest.mark.parametrize("options", [{"max_tokens": 100}, {"output_price": 1000}])
async def test_one_long_thought_on_the_first_pair_stops_nothing(options):
    async with Peer(CUT_OFF, completion("yes")) as peer, ChatJudge(peer.url, "m", **options) as judge:
        first, second = [await judge.answer(PAIR) for _ in range(2)]
    assert (first.fault, second.value) == (None, 1)


async def test_a_pair_that_cannot_pay_for_thinking_gets_the_short_reply():
    async with Peer(CUT_OFF, completion("yes")) as peer, ChatJudge(peer.url, "m", output_price=1) as judge:
        await judge.answer(PAIR)
        assert (await judge.answer(query(cost=Decimal("0.001")))).value == 1
    assert [body["max_tokens"] for body in peer.bodies] == [16, 4096, 16]


async def test_one_long_thought_among_answers_is_only_skipped():
    async with Peer(completion("yes"), CUT_OFF) as peer, ChatJudge(peer.url, "m", max_tokens=16) as judge:
        assert [await judge.answer(PAIR) for _ in range(2)] == [Answer(1), Skip(1)]


async def test_content_in_parts_is_read_past_the_thinking_and_charged():
    parts = [
        {"type": "thinking", "thinking": [{"type": "text", "text": "Yes, perhaps."}]},
        {"type": "text", "text": "No"},
    ]
    assert (await chat(completion(parts), input_price=1))[0] == Answer(-1, Decimal("0.0002"))
    assert (await chat(completion(parts[:1]), input_price=1))[0] == Skip(Decimal("0.0002"))


async def test_thinking_that_only_the_total_counts_is_charged():
    usage = {"prompt_tokens": 20, "completion_tokens": 1, "total_tokens": 521}
    answer, _ = await chat(completion("yes") | {"usage": usage}, output_price=1)
    assert answer.cost == Decimal("0.000501")
