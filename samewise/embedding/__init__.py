"""Vectors for photos and sentences, from pretrained models. Most modules here need the extra `embed`."""

import os
from importlib.util import find_spec
from pathlib import Path
from typing import Literal, NamedTuple

from samewise.errors import SamewiseError

Kind = Literal["images", "texts"]

INSTALL = "run `pip install '.[embed]'` in samewise's clone"
_NEEDS_EXTRA = f"Embedding needs an extra: {INSTALL}."
_MODULES = ("PIL", "huggingface_hub", "onnxruntime", "pillow_heif", "safetensors", "tokenizers")


class EmbeddingError(SamewiseError):
    """A model cannot be found, downloaded or run."""


class ModelUnavailableError(EmbeddingError):
    """A model is not on this machine, and the hub cannot be reached or does not give it out."""


class Preset(NamedTuple):
    repository: str
    kind: Kind
    megabytes: int


PRESETS = {
    "photos": Preset("facebook/dinov2-small", "images", 88),
    "english": Preset("sentence-transformers/all-MiniLM-L6-v2", "texts", 91),
    "multilingual": Preset("sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2", "texts", 471),
}


def is_installed() -> bool:
    return all(map(find_spec, _MODULES))


def is_wanted() -> bool:
    """Whether to embed or offer it unasked. SAMEWISE_EMBED=0 says no."""
    return os.environ.get("SAMEWISE_EMBED", "").lower() not in ("0", "false", "no", "off")


def why_unavailable() -> str | None:
    if not is_wanted():
        return "Embedding is turned off by SAMEWISE_EMBED."
    return None if is_installed() else _NEEDS_EXTRA


def require_extra() -> None:
    if not is_installed():
        raise EmbeddingError(_NEEDS_EXTRA)


def cache_folder() -> Path:
    default = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "samewise"
    return Path(os.environ.get("SAMEWISE_CACHE_DIR") or default)
