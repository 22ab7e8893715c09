"""Mechanical Turk: the text that its batches take, and its results, with Input.x and Answer.x columns."""

import html
import re
import sys
from dataclasses import replace

from samewise.formats.platforms.submissions import (
    Converted,
    gather,
    outputs_by_row,
    prefixed,
    submissions_by_row,
)
from samewise.formats.records import flattened, parse_json
from samewise.formats.source import ReadOptions
from samewise.formats.table import Cell, Table, cell_of, text_of
from samewise.formats.values import is_answer

# MTurk refuses a batch with a character of four bytes. "&#" is spelled out too, so that reading is exact.
_WIDE = re.compile("[\U00010000-\U0010ffff]")
_REFERENCE = re.compile(r"&#([0-9]{2,7});")


def narrowed(text: str) -> str:
    """Text with no character of four bytes, which `convert` restores."""
    return _with_references(text.replace("&#", "&#38;#"))


def as_html(text: str) -> str:
    """MTurk pastes a value into the task's HTML as it is."""
    return re.sub(r"\r\n?|\n", "<br>", _with_references(html.escape(text)))


def _with_references(text: str) -> str:
    return _WIDE.sub(lambda found: f"&#{ord(found[0])};", text)


def _widened(cell: Cell) -> Cell:
    def character(found: re.Match[str]) -> str:
        code = int(found[1])
        return chr(code) if code == ord("&") or 0xFFFF < code <= sys.maxunicode else found[0]

    return _REFERENCE.sub(character, cell) if isinstance(cell, str) else cell


def convert(table: Table, options: ReadOptions) -> Converted | None:
    if not (prefixed(table, "Input.") and prefixed(table, "Answer.")):
        return None
    outputs = [
        _with_radio_buttons_joined(_unpacked(table, row, found))
        for row, found in enumerate(outputs_by_row(table, "Answer."))
    ]
    submissions = submissions_by_row(table, outputs, ["WorkerId"], "AssignmentId", "AssignmentStatus")
    # A requester reviews a downloaded file by writing the reason into its Reject column.
    reviewed = [
        replace(each, status="rejected") if reason else each
        for each, reason in zip(submissions, table.optional("Reject"), strict=True)
    ]
    found = gather(table, "Input.", reviewed, options)
    rows = [list(map(_widened, row)) for row in found.table.rows]
    return replace(found, table=replace(found.table, rows=rows))


def _unpacked(table: Table, row: int, outputs: dict[str, str]) -> dict[str, str]:
    """Forms of crowd HTML elements may put all their fields into one cell, as JSON."""
    packed = outputs.pop("taskAnswers", "")
    forms = parse_json(table.name, packed, table.positions[row]) if packed else []
    for form in forms if isinstance(forms, list) else [forms]:
        if isinstance(form, dict):
            outputs |= {name: text_of(cell_of(value)) for name, value in flattened(form).items()}
    return outputs


def _with_radio_buttons_joined(outputs: dict[str, str]) -> dict[str, str]:
    """pick.same = true and pick.different = false become pick = same."""
    joined: dict[str, str] = {}
    for name, text in outputs.items():
        group, _, choice = name.removesuffix(".on").rpartition(".")
        is_button = "." in name and is_answer(choice) and text.lower() in ("true", "false")
        if not is_button:
            joined[name] = text
        elif text.lower() == "true":
            joined["answer" if group in ("", choice) else group] = choice
    return joined
