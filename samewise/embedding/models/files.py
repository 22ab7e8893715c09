"""A model's folder, as the Hugging Face libraries lay it out. It holds data only: no code is run."""

import hashlib
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from samewise.embedding import EmbeddingError, Kind

WEIGHTS = ("model.safetensors", "onnx/model.onnx", "model.onnx")
DESCRIPTIONS = (
    *("config.json", "preprocessor_config.json", "tokenizer.json"),
    *("modules.json", "sentence_bert_config.json", "1_Pooling/config.json"),
)
TEXT_TYPES = ("bert", "roberta", "xlm-roberta", "mpnet")
IMAGE_TYPES = ("dinov2", "vit")


@dataclass(frozen=True)
class ModelFiles:
    name: str
    folder: Path

    @property
    def is_complete(self) -> bool:
        return self._has("config.json") and (self._has("tokenizer.json") or self._has(DESCRIPTIONS[1]))

    @property
    def kind(self) -> Kind:
        if not self.is_complete:
            raise self.error("needs config.json, and tokenizer.json or preprocessor_config.json")
        return "images" if self._has("preprocessor_config.json") else "texts"

    @property
    def weights(self) -> Path:
        found = [self.folder / name for name in WEIGHTS if self._has(name)]
        if not found:
            raise self.error(f"has none of {', '.join(WEIGHTS)}. Other weights are not loaded")
        model_type = self.read("config.json").get("model_type")
        for path in found:
            if path.suffix == ".onnx" or model_type in TEXT_TYPES + IMAGE_TYPES:
                return path
        raise self.error(
            f"is a {model_type!r} model. From safetensors, samewise runs "
            f"{', '.join(TEXT_TYPES + IMAGE_TYPES)}. For another, give a folder with its ONNX export"
        )

    def read(self, name: str) -> Any:
        """One of the descriptions, or an empty one if it is missing."""
        try:
            return json.loads((self.folder / name).read_bytes()) if self._has(name) else {}
        except ValueError as error:
            raise self.error(f"has a damaged {name} ({error})") from None

    def fingerprint(self) -> bytes:
        """By content: a model that is moved keeps its cache, and one that is changed does not."""
        digest = hashlib.sha256()
        for path in [self.weights, *(self.folder / name for name in DESCRIPTIONS if self._has(name))]:
            with path.open("rb") as file:
                digest.update(hashlib.file_digest(file, "sha256").digest())
        return digest.digest()

    def error(self, fault: str) -> EmbeddingError:
        return EmbeddingError(f"The model {self.name} {fault}.")

    def _has(self, name: str) -> bool:
        return (self.folder / name).is_file()
