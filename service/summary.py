"""Where a project stands, in plain words. The pages and the commands all say the same."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

Json = Mapping[str, Any]

WIDE_RANGE = 0.15
FEW_ANSWERS = 300
# With clusters this large on average, the job is sorting, and nobody would speak of duplicates.
SORTING_SIZE = 20

ENDINGS = {
    "target": "Finished: the result has probably reached the accuracy that you aimed for.",
    "nothing_helps": "Finished: every question that could improve the result has been answered.",
    "patience": "Finished: the last answers changed nothing.",
    "exhausted": "Finished: every pair that is worth asking about has been asked.",
    "budget": "Stopped: the budget is spent. Raise it to go on.",
    "skipped": "Stopped: only skipped pairs are left. Someone else can answer them.",
    "too_few_items": "Stopped: there are too few items to compare.",
    "too_noisy": (
        "Stopped: the answers contradict each other too often to build on. "
        "Check that the question is clear, and who answers it."
    ),
}


@dataclass(frozen=True)
class Summary:
    found: str
    quality: str | None = None
    detail: str | None = None
    outlook: str | None = None

    def text(self) -> str:
        return "\n".join(filter(None, (f"{self.found}.", self.quality, self.detail, self.outlook)))


def summary_of(status: Json, settings: Json) -> Summary:
    """Both are as the HTTP API gives them."""
    if not status["round"]:
        return Summary(f"Taking a first look at {_counted(status['items'], _noun(settings))}")
    if status["state"] == "done":
        reason = status["stop_reason"] or "done"
        outlook: str | None = ENDINGS.get(reason, f"Stopped: {reason.replace('_', ' ')}.")
        if reason == "budget" and (forecast := _forecast(status, settings)):
            outlook = f"{outlook} {forecast}"
    else:
        outlook = _forecast(status, settings)
    return Summary(_found(status, settings), _quality(status), _detail(status), outlook)


def _noun(settings: Json) -> str:
    return "image" if settings.get("image_field") else "row"


def _found(status: Json, settings: Json) -> str:
    items, clusters = status["items"], status["clusters"]
    everything = _counted(items, _noun(settings))
    if settings.get("image_field") or items >= SORTING_SIZE * clusters:
        return f"{everything} in {_counted(clusters, 'cluster')}"
    duplicates = _counted(items - clusters, "duplicate") if items > clusters else "No duplicates"
    return f"{duplicates} among {everything}"


def _quality(status: Json) -> str:
    if not (accuracy := status.get("accuracy")):
        if (estimate := status.get("estimated_accuracy")) is None:
            return "This project's strategy gives no estimate of how good the result is."
        return f"The result is probably about {_percent(estimate)} right."
    estimate, low, high = (_percent(accuracy[name]) for name in ("estimate", "low", "high"))
    words = (
        f"The result is probably about {estimate} right{'' if low == high else f' (from {low} to {high})'}."
    )
    if accuracy["high"] - accuracy["low"] <= WIDE_RANGE:
        return words
    if (answers := status["answers_folded"]) >= FEW_ANSWERS:
        return f"{words} The range is wide because the answers leave much open."
    return f"{words} The range is wide because there are {'few' if answers else 'no'} answers so far."


def _detail(status: Json) -> str | None:
    accuracy = status.get("accuracy") or {}
    if None in (accuracy.get("precision"), accuracy.get("recall")) or status["clusters"] == status["items"]:
        return None
    precision, recall = _percent(accuracy["precision"]), _percent(accuracy["recall"])
    return f"About {precision} of the matches found are real, and about {recall} of the real ones are found."


def _forecast(status: Json, settings: Json) -> str | None:
    forecast, sentences = status.get("forecast") or {}, []
    if forecast.get("answers") == 0:
        return None
    if settings.get("target") and (needed := forecast.get("answers", status.get("answers_needed"))):
        low, high = (_rounded(forecast.get(end) or needed) for end in ("low", "high"))
        amount = _counted(high, "more answer") if low == high else f"{low:,} to {high:,} more answers"
        sentences.append(f"About {amount} should reach the target of {100 * settings['target']:g}%.")
    if (gain := forecast.get("gain")) is not None:
        points = round(100 * gain)
        added = (
            f"about {_counted(points, 'percentage point')}" if points > 0 else "less than a percentage point"
        )
        sentences.append(f"The next 100 answers are likely to add {added}.")
    return " ".join(sentences) or None


def _rounded(amount: float) -> int:
    """Two digits are all that a forecast knows."""
    return max(round(float(f"{amount:.2g}")), 1)


def _percent(share: float) -> str:
    """An estimate is never certain, so it never reads as 100%."""
    return (
        f"{min(100 * share, 99.9):.1f}%".replace(".0%", "%")
        if share > 0.99
        else f"{max(100 * share, 0):.0f}%"
    )


def _counted(amount: int, noun: str) -> str:
    return f"{amount:,} {noun}{'' if amount == 1 else 's'}"
