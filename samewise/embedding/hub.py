"""Finding a model's files: in the user's folder, in the hub's cache, or on the hub."""

from collections.abc import Callable
from concurrent.futures import Future
from pathlib import Path
from threading import Thread

import huggingface_hub as hub
from huggingface_hub import constants
from huggingface_hub.errors import HfHubHTTPError, HFValidationError
from huggingface_hub.utils import validate_repo_id

from samewise.embedding import PRESETS, EmbeddingError, ModelUnavailableError
from samewise.embedding.models.files import DESCRIPTIONS, WEIGHTS, ModelFiles

REPLY_SECONDS = 5
_WITHOUT_NETWORK = "Connect once to download it, or give a folder that holds a model with --embedder."


def find_model(name: str, announce: Callable[[str], None]) -> ModelFiles:
    """`name` is a preset, a folder or a repository. The network is used only for a model that is not here."""
    if name not in PRESETS and Path(name).is_dir():
        return ModelFiles(name, Path(name))
    repository = PRESETS[name].repository if name in PRESETS else name
    if not _is_repository_name(repository):
        raise EmbeddingError(
            f"{name!r} is not a folder, a model's name such as owner/model, or one of {', '.join(PRESETS)}."
        )
    return ModelFiles(repository, downloaded(repository) or _download(repository, announce))


def downloaded(repository: str) -> Path | None:
    """The model's folder in the hub's cache. Weights come last, so with them the rest is there."""
    for weights in WEIGHTS:
        if isinstance(path := hub.try_to_load_from_cache(repository, weights), str):
            folder = Path(path).parents[weights.count("/")]
            if ModelFiles(repository, folder).is_complete:
                return folder
    return None


def _is_repository_name(name: str) -> bool:
    try:
        validate_repo_id(name)
    except HFValidationError:
        return False
    return name.count("/") == 1


def _download(repository: str, announce: Callable[[str], None]) -> Path:
    listed = _listing(repository)
    weights = next((name for name in WEIGHTS if name in listed), None)
    if weights is None:
        raise EmbeddingError(f"{repository} has none of {', '.join(WEIGHTS)}. Other weights are not loaded.")
    try:
        size = hub.get_hf_file_metadata(hub.hf_hub_url(repository, weights)).size
        megabytes = f" ({size / 1e6:,.0f} MB)" if size else ""
        announce(f"Downloading {repository}{megabytes} to {constants.HF_HUB_CACHE}. This happens once.")
        for name in sorted(listed.intersection(DESCRIPTIONS)):
            hub.hf_hub_download(repository, name)
        return Path(hub.hf_hub_download(repository, weights)).parents[weights.count("/")]
    except Exception as error:  # Their classes come from whichever HTTP library the hub's client uses.
        raise ModelUnavailableError(
            f"The download of {repository} failed ({_cause(error)}). Try again."
        ) from error


def _listing(repository: str) -> set[str]:
    """One try, with a deadline that also covers looking up the host. Downloads would retry for minutes."""
    reply: Future[set[str]] = Future()

    def ask() -> None:
        try:
            files = hub.model_info(repository, timeout=REPLY_SECONDS).siblings or []
            reply.set_result({file.rfilename for file in files})
        except Exception as error:
            reply.set_exception(error)

    Thread(target=ask, daemon=True).start()
    try:
        return reply.result(REPLY_SECONDS)
    except HfHubHTTPError as error:
        status = error.response.status_code
        advice = "Check its name and your access." if status in (401, 403, 404) else "Try again later."
        raise ModelUnavailableError(
            f"The hub does not give out {repository} (HTTP {status}). {advice}"
        ) from error
    except Exception as error:
        cause = f"{constants.ENDPOINT} cannot be reached ({_cause(error)})"
        raise ModelUnavailableError(
            f"{repository} is not on this machine, and {cause}. {_WITHOUT_NETWORK}"
        ) from error


def _cause(error: Exception) -> str:
    return str(error).partition("\n")[0][:200] or "no reply"
