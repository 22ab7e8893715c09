"""BERT (Devlin et al., 2019), and RoBERTa and MPNet, which differ from it in how they give positions."""

import numpy as np
from numpy.typing import NDArray

from samewise.embedding.models.files import ModelFiles
from samewise.embedding.models.layers import Array, Layers

_MPNET_FARTHEST = 128


class Bert:
    def __init__(self, files: ModelFiles) -> None:
        config = files.read("config.json")
        if config.get("position_embedding_type", "absolute") != "absolute":
            raise files.error("has relative positions. Give a folder with its ONNX export")
        self._layers = Layers(files)
        self._first_position = 0 if self._layers.model_type == "bert" else config.get("pad_token_id", 1) + 1

    def __call__(self, tokens: NDArray[np.int64]) -> Array:
        """Each token's last state. The rows are of one length, so there is no padding to mask."""
        layers, length = self._layers, tokens.shape[1]
        states = layers.weights["embeddings.word_embeddings.weight"][tokens]
        states += layers.weights["embeddings.position_embeddings.weight"][self._first_position :][:length]
        if layers.model_type == "mpnet":
            bias = _relative_bias(layers.weights["encoder.relative_attention_bias.weight"], length)
            parts = ["attn.q", "attn.k", "attn.v", "attn.o", "LayerNorm"]
        else:
            states += layers.weights["embeddings.token_type_embeddings.weight"][0]
            bias, parts = None, ["self.query", "self.key", "self.value", "output.dense", "output.LayerNorm"]
        states = layers.norm("embeddings.LayerNorm", states)
        for layer in (f"encoder.layer.{number}" for number in range(layers.depth)):
            *projections, norm = (f"{layer}.attention.{part}" for part in parts)
            states = layers.norm(norm, states + layers.attention(projections, states, bias))
            states += layers.feed_forward(f"{layer}.intermediate.dense", f"{layer}.output.dense", states)
            states = layers.norm(f"{layer}.output.LayerNorm", states)
        return states


def _relative_bias(table: Array, length: int) -> Array:
    """Each direction has half of the buckets: one for each short distance, then logarithmic ones."""
    half, exact = len(table) // 2, len(table) // 4
    offset = np.arange(length) - np.arange(length)[:, None]
    distance = np.abs(offset)
    far = np.log2(np.maximum(distance, exact) / exact) / np.log2(_MPNET_FARTHEST / exact) * (half - exact)
    bucket = np.where(distance < exact, distance, np.minimum(exact + far.astype(int), half - 1))
    return np.asarray(table[bucket + half * (offset > 0)]).transpose(2, 0, 1)
