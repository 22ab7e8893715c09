"""Bytes to text: by the user's word, a byte-order mark, UTF-8, or the likeliest Windows code page."""

import codecs
import re

from samewise.formats.code_pages import likeliest_code_page
from samewise.formats.source import FileError, ReadOptions, Upload

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_NOT_FOR_FILES = ("idna", "punycode", "unicode-escape", "raw-unicode-escape", "utf-7")
_SAMPLE_BYTES = 4096
_CONTROL = re.compile(r"[\0-\x08\x0e-\x1a]")
_FENCE = re.compile(r"```\w*(?=[\r\n])")
_LINE_END = re.compile(r"\r\n?|\n")


def decode(file: Upload, options: ReadOptions) -> str:
    encoding = _named(file, options) or _marked(file.data) or _unmarked(file.data)
    advice = f"name its encoding with {options.flag('encoding')}, or save it as UTF-8"
    if encoding is None:
        raise FileError(file.name, f"is not UTF-8, and too little of it shows its code page; {advice}")
    try:
        text = file.data.decode(encoding)
    except UnicodeDecodeError as error:
        line = len(split_lines(file.data[: error.start].decode(encoding, "replace")))
        cause = f"byte 0x{file.data[error.start]:02x} is not {encoding}; {advice}"
        raise FileError(file.name, cause, f"line {line}") from None
    # Old Windows tools end a file with Ctrl-Z, and some pad it with zeros.
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if not options.encoding and _is_binary(text[:_SAMPLE_BYTES]):
        raise FileError(file.name, f"does not look like text; if it is, {advice}")
    # What a chat model writes is often saved with the code fence around it.
    fence = _FENCE.match(text)
    return text[fence.end() :].rstrip().removesuffix("```") if fence else text


def split_lines(text: str) -> list[str]:
    """Lines as an editor shows them: `str.splitlines` also breaks at characters that a value may hold."""
    return _LINE_END.split(text)


def _named(file: Upload, options: ReadOptions) -> str | None:
    try:
        if options.encoding and codecs.lookup(options.encoding).name in _NOT_FOR_FILES:
            raise LookupError
        "a".encode(options.encoding or "utf-8")  # Refuses codecs that are not for text, such as hex.
    except (LookupError, ValueError):
        cause = f"{options.flag('encoding')} {options.encoding!r} is no text encoding"
        raise FileError(file.name, cause) from None
    return options.encoding


def _marked(data: bytes) -> str | None:
    return next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)


def _unmarked(data: bytes) -> str | None:
    if b"\0" in data[:_SAMPLE_BYTES] and (wide := _unmarked_utf16(data[:_SAMPLE_BYTES])):
        return wide
    return "utf-8" if _is_mostly_utf8(data) else likeliest_code_page(data)


def _unmarked_utf16(sample: bytes) -> str | None:
    """Separators and line ends are ASCII, and UTF-16 puts their zero bytes all on one side."""
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if len(sample) % 2 or min(even, odd) * 2 > max(even, odd):
        return None
    encoding = "utf-16-be" if even > odd else "utf-16-le"
    # A stray zero in other text could pass too, but then most lines would not end in two bytes.
    line_ends = sample.decode(encoding, "replace").count("\n")
    ends_lines = line_ends * 2 > sample.count(b"\n") > 1
    return encoding if ends_lines or max(even, odd) * 4 > len(sample) else None


def _is_binary(sample: str) -> bool:
    return len(_CONTROL.findall(sample)) > max(64, len(sample) // 20)


def _is_mostly_utf8(data: bytes) -> bool:
    """A UTF-8 file with a few broken bytes is reported as such: a code page would garble all the rest."""
    text = data.decode("utf-8", "replace")
    broken = text.count("\ufffd") - data.count("\ufffd".encode())
    if not broken:
        return True
    sound = len(text) - len(text.encode("ascii", "ignore")) - broken
    return sound >= 2 * broken
