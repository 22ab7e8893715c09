"""The vision transformer (Dosovitskiy et al., 2021), and DINOv2, which adds a scale to each branch."""

import math

import numpy as np

from samewise.embedding.models.files import ModelFiles
from samewise.embedding.models.layers import Array, Layers

_PATCHES = "embeddings.patch_embeddings.projection"
_ATTENTION = ("attention.query", "attention.key", "attention.value", "output.dense")
_PARTS = {
    "vit": ("layernorm_before", "layernorm_after", "intermediate.dense", "output.dense"),
    "dinov2": ("norm1", "norm2", "mlp.fc1", "mlp.fc2"),
}
_CUBIC = -0.75  # PyTorch's value, which the models were trained with.


class VisionTransformer:
    def __init__(self, files: ModelFiles, height: int, width: int) -> None:
        self._layers = Layers(files)
        self._patch = self._layers.weights[f"{_PATCHES}.weight"].shape[-1]
        self._grid = height // self._patch, width // self._patch
        self._positions = _resized(self._layers.weights["embeddings.position_embeddings"][0], *self._grid)

    def __call__(self, pixels: Array) -> Array:
        """From [batch, channel, row, column] to the last state of the class token."""
        layers, (rows, columns), patch = self._layers, self._grid, self._patch
        cut = pixels[..., : rows * patch, : columns * patch].reshape(-1, 3, rows, patch, columns, patch)
        patches = cut.transpose(0, 2, 4, 1, 3, 5).reshape(len(pixels), rows * columns, -1)
        first = layers.weights["embeddings.cls_token"].repeat(len(pixels), axis=0)
        states = np.concatenate([first, layers.linear(_PATCHES, patches)], axis=1) + self._positions
        for number in range(layers.depth):
            layer = f"encoder.layer.{number}"
            before, after, widen, narrow = (f"{layer}.{part}" for part in _PARTS[layers.model_type])
            projections = [f"{layer}.attention.{part}" for part in _ATTENTION]
            scales = [layers.weights.get(f"{layer}.layer_scale{branch}.lambda1", 1) for branch in (1, 2)]
            states += scales[0] * layers.attention(projections, layers.norm(before, states))
            if number == layers.depth - 1:
                states = states[:, :1]  # Nothing reads the patches any more.
            states += scales[1] * layers.feed_forward(widen, narrow, layers.norm(after, states))
        return layers.norm("layernorm", states[:, 0])


def _resized(positions: Array, rows: int, columns: int) -> Array:
    """Fit the learnt positions of a square of patches to another grid. The class token's comes first."""
    side = math.isqrt(len(positions) - 1)
    square = positions[1:].reshape(side, side, -1)
    grid = np.einsum("ri,ijf,cj->rcf", _bicubic(side, rows), square, _bicubic(side, columns), optimize=True)
    return np.concatenate([positions[:1], grid.reshape(rows * columns, -1)], dtype=np.float32)


def _bicubic(old: int, new: int) -> Array:
    """The matrix of cubic convolution (Keys, 1981) from `old` samples to `new`."""
    centres = (np.arange(new)[:, None] + 0.5) * old / new - 0.5
    taps = np.floor(centres).astype(int) + np.arange(-1, 3)
    gap = np.abs(taps - centres)
    near, far = ((_CUBIC + 2) * gap - _CUBIC - 3) * gap**2 + 1, _CUBIC * (((gap - 5) * gap + 8) * gap - 4)
    matrix = np.zeros((new, old), np.float32)
    np.add.at(matrix, (np.arange(new)[:, None], taps.clip(0, old - 1)), np.where(gap <= 1, near, far))
    return matrix
