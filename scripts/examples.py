#!/usr/bin/env python3
"""Generates the small samples in docs/examples, which the manual and the tests of the matching use."""

import cmath
import math
import random
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

SIDE = 200
INK, RED, BLUE = "#1c1a19", "#c8402a", "#2a5fa8"


def save(name: str, marks: Iterable[str], width: int = SIDE, height: int = SIDE) -> None:
    """Writes one sample."""
    head = f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}">'
    (Path(__file__).parents[1] / "docs/examples" / f"{name}.svg").write_text("\n".join([head, *marks, "</svg>\n"]))


def placed(at: complex, mark: str) -> str:
    """A mark about the origin, moved to its place."""
    return f'<g transform="translate({at.real:.2f} {at.imag:.2f})">{mark}</g>'


def dot(at: complex, radius: float, colour: str = INK) -> str:
    """A disc."""
    return placed(at, f'<circle r="{radius}" fill="{colour}"/>')


def dash(at: complex, half: complex, width: float = 1.4, colour: str = INK) -> str:
    """A line from `at - half` to `at + half`."""
    path = f"M{-half.real:.2f} {-half.imag:.2f}L{half.real:.2f} {half.imag:.2f}"
    return placed(at, f'<path d="{path}" stroke="{colour}" stroke-width="{width:.2f}" stroke-linecap="round"/>')


def on_page(at: complex) -> bool:
    """Whether a small mark there is clear of the border."""
    margin = 5
    return margin < at.real < SIDE - margin and margin < at.imag < SIDE - margin


def packed(apart: float) -> list[complex]:
    """Places on and round the page, each just `apart` from an earlier one and no nearer to any."""
    places = [complex(SIDE, SIDE) / 2]
    for place in places:
        for _ in range(60):
            tried = place + cmath.rect(apart * random.uniform(1, 1.08), random.uniform(0, math.tau))
            is_near_page = max(abs(tried.real - SIDE / 2), abs(tried.imag - SIDE / 2)) < SIDE / 2 + apart
            if is_near_page and all(abs(tried - other) >= apart for other in places):
                places.append(tried)
    return places


def flow(wavelength: float) -> Callable[[complex], complex]:
    """A smooth field of unit directions: the curl of a few waves."""
    waves = [(cmath.rect(math.tau / wavelength, k * math.pi / 5), random.uniform(0, math.tau)) for k in range(5)]

    def direction(at: complex) -> complex:
        curl = sum(1j * wave * math.cos((wave.conjugate() * at).real + phase) for wave, phase in waves)
        return curl / abs(curl)

    return direction


def rosettes() -> Iterator[str]:
    """Large dots, each ringed by seven small ones."""
    for middle in packed(29):
        turn = random.uniform(0, math.tau)
        ring = [middle + cmath.rect(11, turn + math.tau * k / 7) for k in range(7)]
        yield from (dot(at, 1.6) for at in ring if on_page(at))
        yield from [dot(middle, 4.5, RED)] * on_page(middle)


def chains() -> Iterator[str]:
    """Winding strings of beads."""
    direction, beads = flow(260), list[complex]()
    for start in packed(6):
        string = [start]
        for sense in (1, -1):
            while len(string) < SIDE and abs(string[-1] - complex(SIDE, SIDE) / 2) < SIDE:
                ahead = string[-1] + sense * 6.5 * direction(string[-1] + sense * 3.25 * direction(string[-1]))
                if any(abs(ahead - bead) < 11 for bead in beads) or any(abs(ahead - bead) < 5.5 for bead in string):
                    break
                string.append(ahead)
            string.reverse()
        if len(string) > 9 and all(abs(start - bead) > 15 for bead in beads):
            beads += string
    return (dot(at, 2) for at in beads if on_page(at))


def alternating() -> Iterator[str]:
    """Rows of unevenly spaced beads, red and blue by turns."""
    for row in range(12):
        along, count = random.uniform(-10, 0), random.randrange(2)
        while along < SIDE:
            along, count = along + random.uniform(8.5, 13), count + 1
            at = complex(along, 12 + 16 * row + random.uniform(-0.7, 0.7))
            yield from [dot(at, 3, (RED, BLUE)[count % 2])] * on_page(at)


def swirls() -> Iterator[str]:
    """Dashes that follow eddies."""
    direction = flow(150)
    return (dash(at, 3.3 * direction(at)) for at in packed(9.5) if on_page(at))


def main() -> None:
    """Writes them all."""
    for make in (rosettes, chains, alternating, swirls):
        random.seed(1)
        save(make.__name__, make())
    square = '<rect x="-8" y="-8" width="16" height="16" fill="{}"/>'
    places = [(x, y) for x in range(8) for y in range(8)]
    save(
        "chessboard",
        (placed(complex(x, y) * 20 + 10 + 10j, square.format((RED, BLUE)[(x + y) % 2])) for x, y in places),
        160,
        160,
    )
    lengths = [4 + 12 * abs(math.sin(math.pi * k / 14)) * random.uniform(0.97, 1.03) for k in range(43)]
    save("swell", (dash(complex(5 + 6 * k, 20), 1j * length) for k, length in enumerate(lengths)), 262, 40)
    save("line", ['<path d="M10 25H890" stroke="black"/>'], 900, 50)
    curves = [
        "M10 40C40 0 70 10 105 30M120 36C150 60 190 70 230 25",
        "M10 110C25 85 45 85 62 98S96 118 114 106M128 101C146 84 164 80 182 95S215 125 230 110",
        "M10 150C40 190 75 190 108 172M124 160C160 148 200 145 230 185",
    ]
    save("ends", (f'<path d="{curve}" fill="none" stroke="{INK}" stroke-width="2"/>' for curve in curves), 240)


if __name__ == "__main__":
    main()
