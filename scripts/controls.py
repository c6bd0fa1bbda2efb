#!/usr/bin/env python3
"""Prints a page that is tiled or quilted from a sample, to compare growth with.

Needs NumPy, Pillow and rsvg-convert. Each line of the sample is one mark, moved into place by a `translate`. Quilting
is that of Efros and Freeman (2001): blocks are chosen and cut by their pixels. A mark is kept whole if its middle is
on the block's side of the cut.
"""

import argparse
import io
import re
import subprocess
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

Mark = tuple[float, float, str]
"""Its place, and its text."""
Copy = tuple[int, int, Mark]
"""How far a mark is moved."""

# As a share of a block.
OVERLAP = 0.3


def tiled(marks: list[Mark], width: int, height: int, side: int) -> Iterator[Copy]:
    """The sample again and again."""
    return product(range(-width, side + width, width), range(-height, side + height, height), marks)


def cheapest_cut(errors: NDArray[Any]) -> NDArray[np.bool_]:
    """Whether each pixel is to the right of the path from top to bottom that has the least error."""
    totals = errors.copy()
    for row in range(1, len(totals)):
        above = np.pad(totals[row - 1], 1, constant_values=np.inf)
        totals[row] += np.minimum.reduce([above[:-2], above[1:-1], above[2:]])
    path = [int(totals[-1].argmin())]
    for row in totals[-2::-1]:
        first = max(path[-1] - 1, 0)
        path.append(first + int(row[first : path[-1] + 2].argmin()))
    return np.arange(errors.shape[1]) >= np.array(path[::-1])[:, None]


def mismatches(pixels: NDArray[Any], block: NDArray[Any], is_known: NDArray[np.bool_]) -> NDArray[Any]:
    """For each place of `block` in `pixels`, the sum of squared differences over its known part."""
    size, mask = pixels.shape[:2], is_known[..., None].astype(float)

    def correlated(picture: NDArray[Any], kernel: NDArray[Any]) -> NDArray[Any]:
        spectra = [np.fft.rfft2(array.astype(float), size, axes=(0, 1)) for array in (picture, kernel)]
        return np.fft.irfft2((spectra[0] * spectra[1].conj()).sum(axis=2), size)

    errors: NDArray[Any] = correlated(pixels**2, mask) - 2 * correlated(pixels, block * mask) + (block**2 * mask).sum()
    # Pixels are whole numbers, so rounding takes out the transform's own error.
    return errors[: size[0] - len(block) + 1, : size[1] - len(block) + 1].round()


def quilted(marks: list[Mark], pixels: NDArray[Any], side: int, share: float, nearly: float) -> Iterator[Copy]:
    """Blocks of the sample, each matching those above and to its left."""
    random, block = np.random.default_rng(1), int(share * min(pixels.shape[:2]))
    overlap = int(OVERLAP * block)
    blocks = np.lib.stride_tricks.sliding_window_view(pixels, (block, block, 3))[:, :, 0]
    page, owners = np.zeros((side + block, side + block, 3), np.float32), np.full((side + block, side + block), -1)
    shifts: list[tuple[int, int]] = []
    for top, left in product(range(0, side, block - overlap), repeat=2):
        window = np.s_[top : top + block, left : left + block]
        is_known = owners[window] >= 0
        errors = mismatches(pixels, page[window], is_known)
        y, x = random.choice(np.argwhere(errors <= nearly * errors.min()))
        difference, is_new = ((blocks[y, x] - page[window]) ** 2).sum(axis=2), np.ones((block, block), bool)
        if left:
            is_new[:, :overlap] &= cheapest_cut(difference[:, :overlap])
        if top:
            is_new[:overlap] &= cheapest_cut(difference[:overlap].T).T
        page[window][is_new], owners[window][is_new] = blocks[y, x][is_new], len(shifts)
        shifts.append((left - x, top - y))
    for (number, (right, down)), (x, y, text) in product(enumerate(shifts), marks):
        if 0 <= x + right < side and 0 <= y + down < side and owners[int(y + down), int(x + right)] == number:
            yield right, down, (x, y, text)


def main() -> None:
    """Prints the page that the arguments ask for."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("method", choices=["tiling", "quilting"])
    parser.add_argument("sample", type=Path)
    parser.add_argument("side", type=int)
    parser.add_argument("--block", type=float, default=0.5, help="as a share of the sample's shorter side")
    parser.add_argument("--nearly", type=float, default=1.1, help="how many times the least error a block may have")
    arguments = parser.parse_args()
    drawn = subprocess.run(["rsvg-convert", "-b", "white", arguments.sample], check=True, capture_output=True).stdout
    pixels, side = np.asarray(Image.open(io.BytesIO(drawn)).convert("RGB"), np.float32), arguments.side
    height, width, _ = pixels.shape
    found = re.finditer(r'^<g transform="translate\((\S+) (\S+?)\).*', arguments.sample.read_text(), re.MULTILINE)
    # A mark that crosses a tile's border is drawn twice in it.
    marks = [
        (x, y, mark[0]) for mark in found if 0 <= (x := float(mark[1])) < width and 0 <= (y := float(mark[2])) < height
    ]
    print(f'<svg xmlns="http://www.w3.org/2000/svg" width="{side}" height="{side}">')
    if arguments.method == "tiling":
        copies = tiled(marks, width, height, side)
    else:
        copies = quilted(marks, pixels, side, arguments.block, arguments.nearly)
    for right, down, (_, _, text) in copies:
        print(f'<g transform="translate({right} {down})">{text}</g>')
    print("</svg>")


if __name__ == "__main__":
    main()
