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
_SAMPLE_BYTES = 4096
_LINE_END = re.compile(r"\r\n?|\n")


def decode(file: Upload, options: ReadOptions) -> str:
    encoding = options.encoding or _marked(file.data) or _unmarked(file.data)
    advice = f"name its encoding with {options.flag('encoding')}, or save it as UTF-8"
    if encoding is None:
        raise FileError(file.name, f"is not UTF-8, and too little of it shows its code page; {advice}")
    try:
        text = file.data.decode(encoding)
    except LookupError:
        raise FileError(file.name, f"{options.flag('encoding')} {encoding!r} is no text encoding") from None
    except UnicodeDecodeError as error:
        line = len(split_lines(file.data[: error.start].decode(encoding, "replace")))
        cause = f"byte 0x{file.data[error.start]:02x} is not {encoding}; {advice}"
        raise FileError(file.name, cause, f"line {line}") from None
    # Old Windows tools end a file with Ctrl-Z, and some pad it with zeros.
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text[:_SAMPLE_BYTES]:
        raise FileError(file.name, f"holds zero bytes, so it does not look like text; if it is, {advice}")
    return text


def split_lines(text: str) -> list[str]:
    """Lines as an editor shows them: `str.splitlines` also breaks at characters that a value may hold."""
    return _LINE_END.split(text)


def _marked(data: bytes) -> str | None:
    return next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)


def _unmarked(data: bytes) -> str | None:
    sample = data[:_SAMPLE_BYTES].rstrip(b"\0")
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if even or odd:
        # Separators and line ends are ASCII, and UTF-16 puts their zero bytes all on one side.
        if len(data) % 2 or min(even, odd) * 4 > max(even, odd):
            return "latin-1"  # Decodes anything, and `decode` then reports the zero bytes.
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8" if _is_mostly_utf8(data) else likeliest_code_page(data)


def _is_mostly_utf8(data: bytes) -> bool:
    """A UTF-8 file with a few broken bytes is reported as such: a code page would garble all the rest."""
    text = data.decode("utf-8", "replace")
    broken = text.count("\ufffd") - data.count("\ufffd".encode())
    if not broken:
        return True
    sound = len(text) - len(text.encode("ascii", "ignore")) - broken
    return sound >= 2 * broken
