"""A sample from strokes that are drawn in the scene."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import bpy
import engrain
import numpy as np
from numpy.typing import NDArray

from . import colours
from .model import column, transformed
from .settings import HAS_FILL_IDS, LEGACY_METRE, PENCIL_TYPES, UserError

# In CSS pixels: a sketch is scaled to this, the size of the built-in samples.
SIDE = 200
# The width of a curve that has no bevel, in the same pixels.
USUAL_WIDTH = 1.5
# As a share of the side: the most that is left round a sketch of few strokes.
WIDEST_MARGIN = 0.15
# The fewest points that enclose anything.
CORNERS = 3


class Stroke(NamedTuple):
    """In world space. A fill has no width, and a width of zero is the usual one."""

    lines: list[NDArray[np.float64]]
    width: float | None
    colour: str = "#000000"


def drawing(sketch: bpy.types.Object, depsgraph: bpy.types.Depsgraph) -> engrain.Drawing:
    """The strokes of `sketch`, as they are seen square to their plane."""
    read = _pencil_strokes(sketch.evaluated_get(depsgraph)) if sketch.type in PENCIL_TYPES else _curves(sketch)
    strokes = list(read)
    if not strokes:
        raise UserError(f"{sketch.name} has no strokes in this frame")
    points = np.concatenate([line for stroke in strokes for line in stroke.lines])
    axes = _right_and_down(points)
    low, size = (points @ axes).min(axis=0), np.ptp(points @ axes, axis=0)
    widest = max(stroke.width or 0 for stroke in strokes)
    if size.max() + widest <= 0:
        raise UserError(f"{sketch.name} is only a point")
    scale = SIDE / (size.max() + widest)
    # About half the gap between strokes, so that the sketch is as dense at its edges as within.
    margin = SIDE * min(0.5 / math.sqrt(len(strokes)), WIDEST_MARGIN) + scale * widest / 2
    shapes = [
        engrain.Shape(
            [((line @ axes - low) * scale + margin).astype(np.float32) for line in lines],
            None if width is None else width * scale or USUAL_WIDTH,
            colour,
        )
        for lines, width, colour in strokes
    ]
    width, height = size * scale + 2 * margin
    return engrain.Drawing((width, height), shapes)


def _right_and_down(points: NDArray[np.float64]) -> NDArray[np.float64]:
    """As columns: the axes of the plane of `points`, seen from the front, the top or the right, with z or else y up."""
    # Of planes that fit alike, as for a single line, the front view's wins.
    preference = 1e-9 * np.diag([2, 0, 1])
    spread = np.cov(points.T, bias=True)
    normal = np.linalg.eigh(spread / (np.trace(spread) or 1) + preference)[1][:, 0]
    nearest = np.abs(normal).argmax()
    normal *= np.sign(normal[nearest]) * (1, -1, 1)[nearest]
    right = np.cross(np.eye(3)[(2, 2, 1)[nearest]], normal)
    right /= np.linalg.norm(right)
    return np.column_stack([right, np.cross(right, normal)])


def _closed(points: NDArray[np.float64], is_cyclic: bool) -> NDArray[np.float64]:
    return np.concatenate([points, points[:1]]) if is_cyclic else points


def _pencil_strokes(sketch: bpy.types.Object) -> Iterator[Stroke]:
    scale = sketch.matrix_world.median_scale
    for layer in (layer for layer in sketch.data.layers if not layer.hide):
        read = _legacy_layer(layer) if sketch.type == "GPENCIL" else _layer(layer)
        fills: dict[int, Stroke] = {}
        for stroke, points, width, tint in read:
            slots = sketch.material_slots
            material = slots[stroke.material_index].material if stroke.material_index < len(slots) else None
            style = material.grease_pencil if material else None
            if len(points) == 0 or (style and style.hide):
                continue
            lines = [transformed(sketch.matrix_world, points)]
            number, is_filled, is_drawn = _parts(stroke, style)
            if is_filled and len(points) >= CORNERS:
                if number and number in fills:
                    # Another ring of a fill that has been given already, such as a hole in it.
                    fills[number].lines.extend(lines)
                else:
                    fills[number] = Stroke([*lines], None, colours.text(style.fill_color) if style else "#000000")
                    yield fills[number]
            if is_drawn:
                own = np.array(style.color if style else (0, 0, 0, 1))
                yield Stroke(lines, width * scale, colours.text((own + (tint - own) * tint[3]).tolist()))


def _parts(stroke: Any, style: Any) -> tuple[int, bool, bool]:
    """The number of the fill that `stroke` shares with others, or 0; whether it is filled; and whether it is drawn."""
    if HAS_FILL_IDS:
        return stroke.fill_id, stroke.fill_id != 0, not stroke.hide_stroke
    return 0, bool(style and style.show_fill), not style or style.show_stroke


Drawn = tuple[Any, NDArray[np.float64], float, NDArray[Any]]
"""Blender's stroke, its points, its mean width, and its mean vertex colour."""


def _layer(layer: Any) -> Iterator[Drawn]:
    frame = layer.current_frame()
    for stroke in frame.drawing.strokes if frame and frame.drawing else ():
        rows = np.array([(*point.position, point.radius, *point.vertex_color) for point in stroke.points])
        points = _closed(transformed(layer.matrix_local, rows[:, :3]), stroke.cyclic)
        yield stroke, points, 2 * rows[:, 3].mean(), rows[:, 4:].mean(axis=0)


def _legacy_layer(layer: Any) -> Iterator[Drawn]:
    for stroke in layer.active_frame.strokes if layer.active_frame else ():
        points = _closed(column(stroke.points, "co", 3).astype(float), stroke.use_cyclic)
        width = stroke.line_width * column(stroke.points, "pressure", 1).mean() / LEGACY_METRE
        yield stroke, points, width, column(stroke.points, "vertex_color", 4).mean(axis=0)


def _curves(sketch: bpy.types.Object) -> Iterator[Stroke]:
    """Blender samples the splines, on a copy that has no thickness."""
    curve = sketch.data.copy()
    can_fill = sketch.type == "FONT" or curve.dimensions == "2D"
    is_filled, width = can_fill and curve.fill_mode != "NONE", 2 * curve.bevel_depth * sketch.matrix_world.median_scale
    curve.bevel_depth, curve.extrude, curve.bevel_object = 0, 0, None
    if can_fill:
        curve.fill_mode = "NONE"
    holder = bpy.data.objects.new("engrain", curve)
    try:
        mesh = holder.to_mesh()
        if not (mesh and mesh.edges):
            return
        points = transformed(sketch.matrix_world, column(mesh.vertices, "co", 3))
        edges = np.sort(column(mesh.edges, "vertices", 2, np.int32), axis=1)
    finally:
        bpy.data.objects.remove(holder)
        bpy.data.curves.remove(curve)
    # Each spline's vertices are in a run, and a cyclic one has an edge from its last to its first.
    is_step = edges[:, 1] - edges[:, 0] == 1
    ends = np.setdiff1d(np.arange(len(points)), edges[is_step, 0])
    cyclic = np.isin(ends, edges[~is_step, 1])
    lines = [
        (_closed(line, closes), closes) for line, closes in zip(np.split(points, ends[:-1] + 1), cyclic, strict=True)
    ]
    material = sketch.active_material
    colour = colours.text(material.diffuse_color) if material else "#000000"
    if rings := [line for line, closes in lines if closes and is_filled]:
        yield Stroke(rings, None, colour)
    yield from (Stroke([line], width, colour) for line, closes in lines if not (closes and is_filled))
