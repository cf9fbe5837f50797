"""Pictures as PNG files."""

import io

import numpy as np
from PIL import Image, ImageChops, ImageFilter

# Rounding moves a line by a sliver of a pixel. Averaged over 3 by 3 pixels, that changes a shade
# by under 20 of its 255 levels, where a small full stop changes one by 80.
AVERAGE = ImageFilter.BoxBlur(1)
FAINT = 32
# A pale band changes each shade by less than that, but over an area. Rounding changes at most about
# a hundred scattered pixels by over 6 levels, and a pale line across a small panel changes 1000.
PALE, SPECKS = 6, 300
PALETTE = 64  # colours: enough for smooth lines, in a quarter of the bytes


def compact(png: bytes) -> bytes:
    """The picture in a palette of colours, unless it has one."""
    picture, smaller = Image.open(io.BytesIO(png)), io.BytesIO()
    if picture.mode == "P":
        return png
    flat = Image.alpha_composite(Image.new("RGBA", picture.size, "white"), picture.convert("RGBA"))
    few = flat.convert("RGB").quantize(PALETTE, Image.Quantize.MAXCOVERAGE)
    few.save(smaller, "png", optimize=True)
    return smaller.getvalue()


def look_alike(one: bytes, other: bytes) -> bool:
    """Whether two pictures differ by nothing that a reader would see."""
    try:
        pictures = [Image.open(io.BytesIO(png)) for png in (one, other)]
        if pictures[0].size != pictures[1].size:
            return False
        # Mode RGBa weights a colour by its opacity, for a clear pixel may have any colour.
        first, second = (each.convert("RGBA").convert("RGBa").filter(AVERAGE) for each in pictures)
    except OSError:  # not a picture
        return False
    change = np.asarray(ImageChops.difference(first, second)).max(axis=2)
    return bool(change.max() <= FAINT and np.count_nonzero(change > PALE) <= SPECKS)
