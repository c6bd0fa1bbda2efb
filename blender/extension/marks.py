"""An artwork as the strokes of Grease Pencil. It touches nothing of Blender's, so it runs beside growth."""

from typing import Any, NamedTuple

import engrain
import numpy as np
from numpy.typing import NDArray

# As shares of the model's diagonal: how far a dot's outline may be from a circle, as engrain's polygons are;
# and the radius of the largest that may face the camera in place of lying on the surface.
ROUNDNESS = 2e-4
LARGEST_DOT = 5e-3


class Strokes(NamedTuple):
    """Strokes of one material, with their points end to end."""

    colour: str
    is_filled: bool
    sizes: NDArray[Any]
    points: NDArray[Any]
    radii: NDArray[Any]


def of_lines(lines: list[engrain.Polyline], face_camera: bool) -> list[Strokes]:
    """One set for each colour. Those that will face the camera are raised by their radius, or half would sink in."""
    by_colour: dict[str, list[engrain.Polyline]] = {}
    for line in lines:
        by_colour.setdefault(line.colour, []).append(line)
    return [
        Strokes(
            colour,
            False,
            np.array([len(line.points) for line in same]),
            np.concatenate([line.points + face_camera * line.normals * line.widths[:, None] / 2 for line in same]),
            np.concatenate([line.widths for line in same]) / 2,
        )
        for colour, same in by_colour.items()
    ]


def of_fills(fills: engrain.Triangles, diagonal: float) -> list[Strokes]:
    """Small discs as strokes of one point, and every other triangle as a filled stroke, to stay on the surface."""
    corners = fills.vertices[fills.faces]
    _, marks = np.unique(_pieces(fills.faces, len(fills.vertices))[fills.faces[:, 0]], return_inverse=True)
    spans = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2
    areas = np.maximum(np.linalg.norm(spans, axis=1), np.finfo(np.float32).tiny)
    mark_areas = np.bincount(marks, areas)
    centres = np.column_stack([np.bincount(marks, areas * axis) / mark_areas for axis in corners.mean(axis=1).T])
    normals = np.column_stack([np.bincount(marks, axis) / mark_areas for axis in spans.T])
    reaches = np.zeros(len(centres))
    np.maximum.at(reaches, marks, np.linalg.norm(corners - centres[marks, None], axis=2).max(axis=1))
    radii = np.sqrt(mark_areas / np.pi)
    is_dot = (reaches - radii < ROUNDNESS * diagonal) & (radii < LARGEST_DOT * diagonal)
    raised, rest = centres + normals * radii[:, None], corners[~is_dot[marks]]
    both = [
        Strokes(fills.colour, False, np.ones(is_dot.sum(), int), raised[is_dot], radii[is_dot]),
        Strokes(fills.colour, True, np.full(len(rest), 3), rest.reshape(-1, 3), np.zeros(3 * len(rest))),
    ]
    return [strokes for strokes in both if len(strokes.sizes)]


def _pieces(faces: NDArray[np.uint32], vertices: int) -> NDArray[Any]:
    """For each vertex, the lowest that it is connected to."""
    lowest = np.arange(vertices)
    while True:
        met = lowest[faces]
        if (met == met[:, :1]).all():
            return lowest
        np.minimum.at(lowest, met.ravel(), np.repeat(met.min(axis=1), 3))
        while ((further := lowest[lowest]) != lowest).any():
            lowest = further
