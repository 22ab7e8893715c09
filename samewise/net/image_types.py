"""Telling an image by its content."""

import re

# No SVG: it is a document that can hold scripts.
SIGNATURES = {
    "image/png": rb"\x89PNG\r\n\x1a\n",
    "image/jpeg": rb"\xff\xd8\xff",
    "image/gif": rb"GIF8[79]a",
    "image/webp": rb"RIFF....WEBP",
    "image/avif": rb"....ftyp(avi[fs]|.{8,40}avif)",
    "image/bmp": rb"BM.{12}[\x0c-\x7c]\0\0\0",
}


def media_type_of(content: bytes) -> str | None:
    return next((kind for kind, start in SIGNATURES.items() if re.match(start, content, re.DOTALL)), None)
