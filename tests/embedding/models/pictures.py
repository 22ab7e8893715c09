import io

import numpy as np
import pillow_heif
from PIL import Image

pillow_heif.register_heif_opener()


def pattern(square=32):
    rows, columns = np.mgrid[:256, :320]
    board = (columns // square + rows // square) % 2 * 255
    return Image.fromarray(np.stack([columns % 256, rows, board], axis=2).astype(np.uint8))


def encoded(picture, kind, **options):
    picture.save(file := io.BytesIO(), kind, **options)
    return file.getvalue()


def phone_folder(folder):
    """Two of its four files are broken."""
    folder.mkdir()
    (folder / "1.png").write_bytes(encoded(pattern(), "PNG"))
    (folder / "2.HEIC").write_bytes(encoded(pattern(), "HEIF", quality=95))
    (folder / "3.jpg").write_bytes(encoded(pattern(), "JPEG")[:2000])
    (folder / "4.jpg").touch()
    return folder
