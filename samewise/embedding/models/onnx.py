"""Any encoder that was exported to ONNX with the inputs that Hugging Face's exporter gives it."""

import numpy as np
import onnxruntime
from numpy.typing import NDArray

from samewise.embedding.models.files import ModelFiles
from samewise.embedding.models.layers import Array

_FINISHED_OUTPUTS = ("sentence_embedding", "text_embeds", "image_embeds")


class OnnxModel:
    def __init__(self, files: ModelFiles) -> None:
        onnxruntime.disable_telemetry_events()
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = 1  # Batches run side by side instead.
        self._session = onnxruntime.InferenceSession(str(files.weights), options, ["CPUExecutionProvider"])
        outputs = [output.name for output in self._session.get_outputs()]
        self._output = next((name for name in _FINISHED_OUTPUTS if name in outputs), outputs[0])

    def of_tokens(self, tokens: NDArray[np.int64]) -> Array:
        known = {"input_ids": tokens, "attention_mask": np.ones_like(tokens), "token_type_ids": 0 * tokens}
        return self._run({needed.name: known[needed.name] for needed in self._session.get_inputs()})

    def of_pixels(self, pixels: Array) -> Array:
        """A transformer's class token, or the mean of a convolutional network's last maps."""
        states = self._run({self._session.get_inputs()[0].name: pixels})
        return states[:, 0] if states.ndim == 3 else states.reshape(*states.shape[:2], -1).mean(axis=2)

    def _run(self, inputs: dict[str, NDArray[np.generic]]) -> Array:
        return np.asarray(self._session.run([self._output], inputs)[0], np.float32)
