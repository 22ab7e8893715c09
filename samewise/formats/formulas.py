"""The apostrophe that keeps a CSV cell from running as a formula, put on and taken off without loss."""

import re

# Apostrophes already there count as part of the risk, so that `unguard` can tell ours from the user's.
_RISKY = re.compile(r"'*+(?:[\t\r]|\s*+[=+\-@＝＋－＠])")
_NEGATIVE_NUMBER = re.compile(r"'*+-(?:[0-9]++(?:[.,][0-9]++)?|[.,][0-9]++)(?:[eE][+-]?[0-9]++)?")
# How other programs keep Excel from dropping the zeros of 007.
_TEXT_FORMULA = re.compile(r'="([0-9]+)"')


def _needs_guard(text: str) -> bool:
    return _RISKY.match(text) is not None and _NEGATIVE_NUMBER.fullmatch(text) is None


def guard(text: str) -> str:
    return "'" + text if _needs_guard(text) else text


def unguard(text: str) -> str:
    if typed := _TEXT_FORMULA.fullmatch(text):
        return typed[1]
    return text[1:] if text.startswith("'") and _needs_guard(text) else text
