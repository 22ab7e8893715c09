"""The parts of a transformer encoder (Vaswani et al., 2017). States are [batch, token, feature]."""

import numpy as np
from numpy.typing import NDArray
from safetensors.numpy import load_file

from samewise.embedding.models.files import ModelFiles

Array = NDArray[np.float32]

# erf(x / √2) is close to the tanh of this odd polynomial. GELU is then off by under 3e-5.
_ERF = (7.97507885e-1, 3.70056460e-2, -3.51516794e-4)
_ERF_RANGE = 7.0
_PREFIXES = ("bert.", "roberta.", "mpnet.", "dinov2.", "vit.")


class Layers:
    """A model's weights, applied by name."""

    def __init__(self, files: ModelFiles) -> None:
        config = files.read("config.json")
        if config.get("hidden_act", "gelu") != "gelu" or config.get("use_swiglu_ffn"):
            raise files.error("has an activation other than GELU. Give a folder with its ONNX export")
        self.model_type: str = config["model_type"]
        self.depth: int = config["num_hidden_layers"]
        self._heads: int = config["num_attention_heads"]
        self._epsilon: float = config.get("layer_norm_eps", 1e-12)
        self.weights: dict[str, Array] = {
            _plain(name): values.astype(np.float32, copy=False)
            for name, values in load_file(files.weights).items()
        }

    def linear(self, name: str, states: Array) -> Array:
        weight = self.weights[f"{name}.weight"]
        result: Array = states.reshape(-1, states.shape[-1]) @ weight.reshape(len(weight), -1).T
        result += self.weights.get(f"{name}.bias", 0)
        return result.reshape(*states.shape[:-1], -1)

    def norm(self, name: str, states: Array) -> Array:
        result: Array = states - states.mean(axis=-1, keepdims=True)
        variance = np.einsum("...i,...i->...", result, result) / result.shape[-1]
        result /= np.sqrt(variance + self._epsilon)[..., None]
        result *= self.weights[f"{name}.weight"]
        result += self.weights[f"{name}.bias"]
        return result

    def attention(self, names: list[str], states: Array, bias: Array | None = None) -> Array:
        """`names` are those of the projections to queries, keys, values and the output."""
        query, key, value = (
            self.linear(name, states).reshape(*states.shape[:2], self._heads, -1).swapaxes(1, 2)
            for name in names[:3]
        )
        scores = (query * query.shape[-1] ** -0.5) @ key.swapaxes(2, 3)
        if bias is not None:
            scores += bias
        scores -= scores.max(axis=-1, keepdims=True)
        np.exp(scores, out=scores)
        mixed = scores @ value / scores.sum(axis=-1, keepdims=True)
        return self.linear(names[3], mixed.swapaxes(1, 2).reshape(states.shape))

    def feed_forward(self, first: str, second: str, states: Array) -> Array:
        return self.linear(second, gelu(self.linear(first, states)))


def gelu(values: Array) -> Array:
    """SciPy's exact erf is not vectorised, and would take as long as the matrix products."""
    square = np.minimum(values * values, _ERF_RANGE**2)
    result: Array = square * _ERF[2]
    result += _ERF[1]
    result *= square
    result += _ERF[0]
    result *= values
    np.tanh(result, out=result)
    result += 1
    result *= values
    result *= 0.5
    return result


def _plain(name: str) -> str:
    """A model that was saved with a task's head has a prefix, and old ones have Greek names."""
    name = name.partition(".")[2] if name.startswith(_PREFIXES) else name
    return name.replace("Norm.gamma", "Norm.weight").replace("Norm.beta", "Norm.bias")
