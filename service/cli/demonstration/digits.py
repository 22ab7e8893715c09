"""The demo's items: handwritten digits from the UCI set that ships with scikit-learn."""

import base64
import struct
import zlib
from dataclasses import dataclass
from itertools import product
from string import ascii_lowercase
from typing import Self

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import zoom
from sklearn.datasets import load_digits

_DARKEST = 16
_MARGIN = 3
_ZOOM = 4
# Whole shades keep the files small, and rounding up only from here hides the smoothing's ripples.
_FAINT = 0.25


@dataclass(frozen=True)
class Digits:
    """The pictures are for people. Only the simulated crowd and the score see `truth`."""

    items: list[dict[str, str]]
    truth: dict[str, int]

    @classmethod
    def sample(cls, count: int, seed: int) -> Self:
        digits = load_digits()
        chosen = np.random.default_rng(seed).choice(len(digits.target), count, replace=False)
        # A number in an id would read as the digit.
        ids = ("scan-" + "".join(letters) for letters in product(ascii_lowercase, repeat=3))
        rows = dict(zip(ids, chosen, strict=False))
        items = [{"id": item, "image": _picture(digits.images[row])} for item, row in rows.items()]
        return cls(items, {item: int(digits.target[row]) for item, row in rows.items()})


def _picture(ink: NDArray[np.float64]) -> str:
    """A greyscale PNG as a data URL. Smoothed and with a margin, 8 by 8 pixels are far easier to read."""
    smooth = zoom(np.pad(ink, _MARGIN), _ZOOM, grid_mode=True, mode="grid-constant").clip(0, _DARKEST)
    grey = (255 * (1 - np.floor(smooth + _FAINT) / _DARKEST)).astype(np.uint8)
    header = struct.pack(">IIBBBBB", grey.shape[1], grey.shape[0], 8, 0, 0, 0, 0)
    pixels = zlib.compress(b"".join(b"\0" + row.tobytes() for row in grey))
    png = b"\x89PNG\r\n\x1a\n" + _chunk(b"IHDR", header) + _chunk(b"IDAT", pixels) + _chunk(b"IEND", b"")
    return "data:image/png;base64," + base64.b64encode(png).decode()


def _chunk(kind: bytes, content: bytes) -> bytes:
    return struct.pack(">I", len(content)) + kind + content + struct.pack(">I", zlib.crc32(kind + content))
