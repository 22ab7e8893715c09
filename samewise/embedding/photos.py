"""Reading a photo as its owner sees it: upright, opaque, and no larger than is needed."""

import io
from pathlib import Path

import numpy as np
import pillow_heif
from PIL import Image, ImageOps, UnidentifiedImageError

from samewise.errors import InputError

# Phones go up to 200 million. Pillow's own limit is below that, and only a warning at first.
MOST_PIXELS = 250_000_000
MOST_BYTES = 512 * 2**20
SHOWN_EDGE = 2048
# Pillow knows others, one of which runs an outside program.
_FORMATS = ("JPEG", "PNG", "GIF", "WEBP", "BMP", "AVIF", "HEIF", "TIFF")
_NEARLY_WHITE = 235

Image.MAX_IMAGE_PIXELS = None
pillow_heif.register_heif_opener()


class BrokenImageError(InputError):
    """Its message goes after the image's name."""


def read_file(path: Path) -> bytes:
    try:
        if path.stat().st_size > MOST_BYTES:
            raise BrokenImageError(f"is over the limit of {MOST_BYTES // 2**20} MiB")
        return path.read_bytes()
    except OSError as error:
        raise BrokenImageError(f"cannot be read ({error.strerror})") from None


def decode(content: bytes, shortest_edge: int) -> Image.Image:
    """An RGB picture. A large one is shrunk, but to no less than twice `shortest_edge`."""
    try:
        with Image.open(io.BytesIO(content), formats=_FORMATS) as image:
            if image.width * image.height > MOST_PIXELS:
                limit = f"{MOST_PIXELS // 10**6} million"
                raise BrokenImageError(f"has {image.width:,} × {image.height:,} pixels, over {limit}")
            image.draft(None, (2 * shortest_edge, 2 * shortest_edge))
            ImageOps.exif_transpose(image, in_place=True)
            plain = _eight_bits(image)
            return _opaque(plain.reduce(max(min(plain.size) // (2 * shortest_edge), 1)))
    except BrokenImageError:
        raise
    except UnidentifiedImageError:
        raise BrokenImageError("is not an image") from None
    except Exception as error:  # Each decoder has its own ways to fail.
        raise BrokenImageError(f"is damaged ({str(error).strip() or type(error).__name__})") from None


def as_jpeg(content: bytes) -> bytes:
    """A copy that any browser shows."""
    picture, copy = decode(content, SHOWN_EDGE // 2), io.BytesIO()
    picture.thumbnail((SHOWN_EDGE, SHOWN_EDGE))
    picture.save(copy, "JPEG", quality=88, icc_profile=picture.info.get("icc_profile"))
    return copy.getvalue()


def _eight_bits(image: Image.Image) -> Image.Image:
    if image.mode.startswith(("I", "F")):  # Pillow would clip these at 255.
        values = np.nan_to_num(np.asarray(image, np.float32), posinf=0, neginf=0).clip(0)
        return Image.fromarray((values * (255 / (values.max() or 1))).astype(np.uint8)).convert("RGB")
    if not image.mode.startswith("RGB"):
        image.info.pop("icc_profile", None)
    mode = "RGBA" if image.has_transparency_data else "RGB"
    return image if image.mode == mode else image.convert(mode)


def _opaque(picture: Image.Image) -> Image.Image:
    """On white, as most pages show it, unless that would hide it."""
    if picture.mode == "RGB":
        return picture
    on_white, on_black = (
        Image.alpha_composite(Image.new("RGBA", picture.size, colour), picture).convert("RGB")
        for colour in ("white", "black")
    )
    return on_black if np.asarray(on_white).min() >= _NEARLY_WHITE else on_white
