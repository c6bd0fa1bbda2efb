"""An object's surface, with its modifiers and transforms applied."""

from typing import Any

import bpy
import engrain
import numpy as np
from numpy.typing import DTypeLike, NDArray

from .settings import UserError


def column(items: Any, name: str, width: int, dtype: DTypeLike = np.float32) -> NDArray[Any]:
    """The property `name` of each of Blender's `items`, as rows of `width` numbers."""
    values = np.empty(len(items) * width, dtype)
    items.foreach_get(name, values)
    return values.reshape(-1, width)


def transformed(matrix: Any, points: NDArray[Any]) -> NDArray[np.float64]:
    """`points` under one of Blender's matrices."""
    rows = np.array(matrix, np.float64)
    return np.asarray(points @ rows[:3, :3].T + rows[:3, 3])


def surface(model: bpy.types.Object, depsgraph: bpy.types.Depsgraph) -> engrain.Mesh:
    """In world space. If the model has a density group, its weights are the colours."""
    evaluated = model.evaluated_get(depsgraph)
    try:
        mesh = evaluated.to_mesh(preserve_all_data_layers=True, depsgraph=depsgraph)
        if not (mesh and mesh.polygons):
            raise UserError(f"{model.name} has no faces to grow on; if it is made of instances, realize them")
        mesh.calc_loop_triangles()
        # UVs belong to corners, so each corner is a vertex here. engrain welds them again.
        corners = column(mesh.loops, "vertex_index", 1, np.int32).ravel()
        faces = column(mesh.loop_triangles, "loops", 3, np.int32)
        weights = _weights(model, mesh)
        return engrain.Mesh(
            transformed(evaluated.matrix_world, column(mesh.vertices, "co", 3))[corners],
            faces[:, ::-1] if evaluated.matrix_world.is_negative else faces,
            column(mesh.uv_layers.active.data, "uv", 2) if mesh.uv_layers.active else None,
            None if weights is None else weights[corners],
        )
    finally:
        evaluated.to_mesh_clear()


def _weights(model: bpy.types.Object, mesh: bpy.types.Mesh) -> NDArray[np.float64] | None:
    name = model.engrain.vertex_group
    if not name:
        return None
    if name not in model.vertex_groups:
        raise UserError(f"{model.name} has no vertex group called {name!r}")
    index = model.vertex_groups[name].index
    weights = np.array(
        [sum(use.weight for use in vertex.groups if use.group == index) for vertex in mesh.vertices], float
    )
    return np.clip(1 - weights if model.engrain.invert_group else weights, 0, 1)
