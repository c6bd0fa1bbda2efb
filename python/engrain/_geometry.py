"""The values that go in and come out."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays, _native
from ._errors import SettingError

BLACK = "#000000"


class Mesh(NamedTuple):
    """A model. Vertices in one place are welded, so seams may repeat them."""

    vertices: ArrayLike
    """N x 3."""
    faces: ArrayLike
    """M x 3 indices of vertices, from zero; or M x 4 or more, for convex polygons."""
    uvs: ArrayLike | None = None
    """N x 2, from the bottom left."""
    colours: ArrayLike | None = None
    """N greys, or N x 3 or N x 4 sRGB: integers to 255, or floats to 1."""


class Shape(NamedTuple):
    """A stroke, a dot or a fill, with y down."""

    lines: Sequence[NDArray[np.float32]]
    """N x 2 each: a stroke's centre lines, or a fill's outlines and holes. One that ends where it began is closed."""
    width: float | None
    """The width of the round pen; `None` for a fill."""
    colour: str = BLACK

    @classmethod
    def stroke(cls, points: ArrayLike, width: float = 1.0, colour: str = BLACK) -> Self:
        """A line through N x 2 `points`."""
        return cls([_arrays.points("points", points)], width, colour)

    @classmethod
    def dot(cls, centre: ArrayLike, radius: float = 1.0, colour: str = BLACK) -> Self:
        """A disc."""
        return cls([_arrays.points("centre", [centre])], 2 * radius, colour)

    @classmethod
    def fill(cls, outline: ArrayLike, *holes: ArrayLike, colour: str = BLACK) -> Self:
        """The inside of `outline`, under the even-odd rule."""
        return cls([_arrays.points("outline", ring) for ring in (outline, *holes)], None, colour)


@dataclass(frozen=True, eq=False, repr=False)
class Drawing:
    """Shapes on a page of this width and height, in painting order. Lengths are CSS pixels, or mm in a plot."""

    size: tuple[float, float]
    shapes: Sequence[Shape]

    def __repr__(self) -> str:
        return f"<engrain.Drawing of {len(self.shapes)} shapes, size {self.size}>"

    def _repr_svg_(self) -> str:
        return drawing_input("drawing", self).svg().decode()


class Polyline(NamedTuple):
    """A stroke on a model, in the model's coordinates."""

    points: NDArray[np.float64]
    """N x 3."""
    normals: NDArray[np.float32]
    """Of the surface, at each point."""
    widths: NDArray[np.float64]
    """One for each point."""
    layer: int
    colour: str


class Triangles(NamedTuple):
    """The marks of one kind and colour, or one body of a relief, in the model's coordinates."""

    vertices: NDArray[np.float64]
    faces: NDArray[np.uint32]
    """M x 3, anticlockwise from outside."""
    name: str
    """As in a 3D file."""
    colour: str


def drawing_input(argument: str, drawing: Drawing) -> _native.Input:
    """`drawing` as the library takes it."""
    if not all(isinstance(shape, Shape) for shape in drawing.shapes):
        raise SettingError(argument, "a Drawing holds Shapes; make them with Shape.stroke, Shape.dot and Shape.fill")
    size = _arrays.points(argument, [drawing.size])[0]
    shapes = [
        ([_arrays.points(argument, line) for line in lines], width, colour) for lines, width, colour in drawing.shapes
    ]
    return _native.Input.drawing(argument, size.tolist(), shapes)
