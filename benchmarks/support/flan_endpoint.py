"""google/flan-t5-small behind a small OpenAI-compatible endpoint, for judge_restaurants.py.

    pip install torch transformers sentencepiece aiohttp      # in an environment of its own
    python benchmarks/support/flan_endpoint.py [--cache replies.jsonl]

It prints its base URL, and replies with the model's first token and that token's rivals. The model is
deterministic, so a prompt's reply is computed once and kept in the cache.
"""

import argparse
import json
import socket
import time
from pathlib import Path
from typing import Any

import torch
from aiohttp import web
from transformers import AutoModelForSeq2SeqLM, AutoTokenizer

MODEL = "google/flan-t5-small"
RIVALS = 5


class Flan:
    def __init__(self, cache: Path) -> None:
        self.tokenizer = AutoTokenizer.from_pretrained(MODEL)
        self.model = AutoModelForSeq2SeqLM.from_pretrained(MODEL).eval()
        self.cache = cache
        cache.touch()
        self.replies: dict[str, Any] = dict(map(json.loads, cache.read_text().splitlines()))

    def first_token(self, prompt: str) -> dict[str, Any]:
        tokens = self.tokenizer(prompt, return_tensors="pt")
        start = torch.tensor([[self.model.config.decoder_start_token_id]])
        with torch.inference_mode():
            best = self.model(**tokens, decoder_input_ids=start).logits[0, 0].log_softmax(0).topk(RIVALS)
        top = [
            {"token": self.tokenizer.decode(int(index)), "logprob": float(logprob), "bytes": None}
            for logprob, index in zip(best.values, best.indices, strict=True)
        ]
        return {"prompt_tokens": tokens.input_ids.shape[1], "top": top}

    async def complete(self, request: web.Request) -> web.Response:
        prompt = (await request.json())["messages"][-1]["content"]
        if prompt not in self.replies:
            self.replies[prompt] = self.first_token(prompt)
            with self.cache.open("a") as cache:
                print(json.dumps([prompt, self.replies[prompt]]), file=cache)
        top, length = self.replies[prompt]["top"], self.replies[prompt]["prompt_tokens"]
        choice = {
            "index": 0,
            "message": {"role": "assistant", "content": top[0]["token"], "refusal": None},
            "logprobs": {"content": [top[0] | {"top_logprobs": top}], "refusal": None},
            "finish_reason": "length",
        }
        usage = {"prompt_tokens": length, "completion_tokens": 1, "total_tokens": length + 1}
        header = {"id": "flan", "object": "chat.completion", "created": int(time.time()), "model": MODEL}
        return web.json_response(header | {"choices": [choice], "usage": usage})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--cache", type=Path, default=Path("flan-replies.jsonl"))
    app = web.Application()
    app.router.add_post("/v1/chat/completions", Flan(parser.parse_args().cache).complete)
    listener = socket.create_server(("127.0.0.1", 0))
    print(f"http://127.0.0.1:{listener.getsockname()[1]}/v1", flush=True)
    web.run_app(app, sock=listener, print=None)


if __name__ == "__main__":
    main()
