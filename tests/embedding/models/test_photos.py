"""Photos as phones and editors write them."""

import io

import numpy as np
import pytest
from PIL import ExifTags, Image

from samewise.embedding import photos
from tests.embedding.models.pictures import encoded, pattern


@pytest.mark.parametrize("kind", ["JPEG", "HEIF", "PNG", "WEBP", "TIFF"])
def test_a_photo_is_turned_upright_once(kind):
    (exif := Image.Exif())[ExifTags.Base.Orientation] = 6
    content = encoded(pattern().rotate(90, expand=True), kind, exif=exif.tobytes())

    for picture in (photos.decode(content, 256), Image.open(io.BytesIO(photos.as_jpeg(content)))):
        assert np.abs(np.asarray(picture, float) - np.asarray(pattern())).mean() < 10
        assert picture.getexif().get(ExifTags.Base.Orientation, 1) == 1


@pytest.mark.parametrize(("ink", "ground"), [((200, 0, 0), (255, 255, 255)), ((255, 255, 255), (0, 0, 0))])
@pytest.mark.parametrize("kind", ["PNG", "GIF"])
def test_what_is_transparent_gets_a_ground_on_which_the_rest_shows(kind, ink, ground):
    logo = Image.new("RGBA", (8, 8), (0, 255, 0, 0))
    logo.putpixel((4, 4), (*ink, 255))
    picture = photos.decode(encoded(logo, kind), 256)

    assert (picture.getpixel((4, 4)), picture.getpixel((0, 0))) == (ink, ground)


def test_sixteen_bits_are_scaled_and_not_clipped():
    scan = Image.fromarray(np.array([[0, 1000, 4000]], np.uint16))

    assert np.asarray(photos.decode(encoded(scan, "PNG"), 256))[0, :, 0].tolist() == [0, 63, 255]


def test_200_million_pixels_are_read_small_and_more_are_refused(monkeypatch):
    content = encoded(Image.new("L", (16_320, 12_240)), "JPEG")

    assert 512 <= min(photos.decode(content, 256).size) < 1024
    monkeypatch.setattr(photos, "MOST_PIXELS", 10**8)
    with pytest.raises(photos.BrokenImageError, match="16,320 × 12,240 pixels"):
        photos.decode(content, 256)
