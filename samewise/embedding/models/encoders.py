"""From texts or pictures to vectors, with the steps before and after the network that its files describe."""

import json
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from tokenizers import Tokenizer

from samewise.embedding.models.bert import Bert
from samewise.embedding.models.files import ModelFiles
from samewise.embedding.models.layers import Array
from samewise.embedding.models.vit import VisionTransformer

MOST_TOKENS = 256
_TOKENS_A_BATCH = 512
_CHARACTERS_A_TOKEN = 20
_KNOWN_STEPS = ("Transformer", "Pooling", "Normalize")


class TextEncoder:
    def __init__(self, files: ModelFiles) -> None:
        for step in (module["type"].rpartition(".")[2] for module in files.read("modules.json")):
            if step not in _KNOWN_STEPS:
                raise files.error(f"has a {step} step, which samewise cannot run")
        tokenizer: Any = Tokenizer.from_str(
            json.dumps(files.read("tokenizer.json") | {"padding": None, "truncation": None})
        )
        # Since version 1, a tokenizer is compiled before use.
        self._tokenizer = tokenizer.compile() if hasattr(tokenizer, "compile") else tokenizer
        self._most_tokens = min(
            files.read("sentence_bert_config.json").get("max_seq_length") or MOST_TOKENS,
            files.read("config.json").get("max_position_embeddings", 512) - 2,
        )
        pooling = files.read("1_Pooling/config.json")
        self._takes_first = pooling.get("pooling_mode_cls_token") or pooling.get("pooling_mode") == "cls"
        self._network: Callable[[NDArray[np.int64]], Array] = (
            _onnx(files).of_tokens if files.weights.suffix == ".onnx" else Bert(files)
        )

    def __call__(self, texts: Sequence[str]) -> list[Array]:
        tokens = list(map(self._tokens, texts))
        by_length = defaultdict(list)
        for at, row in enumerate(tokens):
            by_length[len(row)].append(at)
        vectors: dict[int, Array] = {}
        for length, alike in by_length.items():
            step = max(_TOKENS_A_BATCH // length, 1)
            for batch in (alike[start : start + step] for start in range(0, len(alike), step)):
                states = self._network(np.array([tokens[at] for at in batch], np.int64))
                if states.ndim == 3:
                    states = states[:, 0] if self._takes_first else states.mean(axis=1)
                vectors.update(zip(batch, states, strict=True))
        return [vectors[at] for at in range(len(texts))]

    def _tokens(self, text: str) -> list[int]:
        ids: list[int] = self._tokenizer.encode(text[: _CHARACTERS_A_TOKEN * self._most_tokens]).ids
        return ids[:-1][: self._most_tokens - 1] + ids[-1:]  # The last marks the end.


class ImageEncoder:
    def __init__(self, files: ModelFiles) -> None:
        steps = files.read("preprocessor_config.json")
        size = steps.get("size", 224)
        crop = steps.get("crop_size") if steps.get("do_center_crop") else None
        self._shape = _height_and_width(crop or size)
        self._keeps_shape = "shortest_edge" in size if isinstance(size, dict) else bool(crop)
        self.shortest_edge = min(_height_and_width(size))
        self._resample = Image.Resampling(steps.get("resample", Image.Resampling.BILINEAR))
        normalised = steps.get("do_normalize", True)
        self._mean = np.array(steps.get("image_mean", 0.5) if normalised else 0, np.float32)
        self._deviation = np.array(steps.get("image_std", 0.5) if normalised else 1, np.float32)
        self._network: Callable[[Array], Array] = (
            _onnx(files).of_pixels
            if files.weights.suffix == ".onnx"
            else VisionTransformer(files, *self._shape)
        )

    def __call__(self, picture: Image.Image) -> Array:
        pixels: Any = (np.asarray(self._fitted(picture), np.float32) / 255 - self._mean) / self._deviation
        vector: Array = self._network(pixels.transpose(2, 0, 1)[None])[0]
        return vector

    def _fitted(self, picture: Image.Image) -> Image.Image:
        """Scale and crop in one step, so that a thin strip is never blown up whole."""
        height, width = self._shape
        if not self._keeps_shape:
            return picture.resize((width, height), self._resample)
        scale = min(picture.size) / max(self.shortest_edge, height, width)
        left, top = max(picture.width - scale * width, 0) / 2, max(picture.height - scale * height, 0) / 2
        box = (left, top, picture.width - left, picture.height - top)
        return picture.resize((width, height), self._resample, box)


def _height_and_width(size: int | dict[str, int]) -> tuple[int, int]:
    if isinstance(size, int):
        return size, size
    return (size["shortest_edge"],) * 2 if "shortest_edge" in size else (size["height"], size["width"])


def _onnx(files: ModelFiles) -> Any:
    from samewise.embedding.models.onnx import OnnxModel  # Slow to import.

    return OnnxModel(files)
