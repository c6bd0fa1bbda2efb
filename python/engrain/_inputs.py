"""Turns what is given in place of a file into the library's values."""

import os
from typing import Any

import numpy as np

from . import _arrays
from ._errors import SettingError
from ._geometry import Drawing, Mesh, drawing_input
from ._native import Input

SAMPLES = {"sample", "outline_sample", "section_fill"}
DRAWINGS = SAMPLES | {"region", "paths"}
PICTURES = SAMPLES | {"mask", "texture", "tone_map", "scale_map", "density_map", "weight_map"}
ARGUMENTS = DRAWINGS | PICTURES | {"model"}


def value_of(argument: str, given: object) -> Input:
    """What was `given` for one of `ARGUMENTS`, where that is not the name of a file."""
    if argument == "model":
        return _mesh(_as_mesh(given))
    if argument in DRAWINGS and isinstance(given, Drawing):
        return drawing_input(argument, given)
    if argument in PICTURES and hasattr(given, "__array_interface__"):
        return _picture(argument, given)
    kinds = ["a path"] + ["a Drawing"] * (argument in DRAWINGS) + ["an array of pixels"] * (argument in PICTURES)
    raise SettingError(argument, f"must be {' or '.join(kinds)}, not {type(given).__name__}")


def each_of(argument: str, given: object) -> list[object]:
    """The models in a list of them, or else `given` alone. `(vertices, faces)` is one model."""
    if argument == "model" and isinstance(given, list | tuple) and given and _is_model(given[0]):
        return list(given)
    return [given]


def _is_model(given: object) -> bool:
    match given:
        case str() | os.PathLike():
            return True
        case ([[_, _, _], *_] | np.ndarray(ndim=2), _):
            return True
    return hasattr(given, "faces") or hasattr(given, "geometry")


def _as_mesh(given: Any) -> Mesh:
    match given:
        case Mesh():
            return given
        case (vertices, faces):
            return Mesh(vertices, faces)
    # A trimesh scene, which is what loading a GLB gives.
    if hasattr(given, "to_mesh") and hasattr(given, "geometry"):
        given = given.to_mesh()
    if not (hasattr(given, "vertices") and hasattr(given, "faces")):
        cause = f"must be a path, (vertices, faces), a Mesh or a trimesh object, not {type(given).__name__}"
        raise SettingError("model", cause)
    visual: Any = getattr(given, "visual", None)
    has_colours = getattr(visual, "kind", None) in ("vertex", "face")
    return Mesh(given.vertices, given.faces, getattr(visual, "uv", None), visual.vertex_colors if has_colours else None)


def _mesh(mesh: Mesh) -> Input:
    vertices = _arrays.table("model", "vertices", mesh.vertices, 3)
    if not np.isfinite(vertices).all():
        raise SettingError("model", f"vertices must be finite; see row {np.argwhere(~np.isfinite(vertices))[0, 0]}")
    uvs = np.empty((0, 2)) if mesh.uvs is None else _arrays.table("model", "uvs", mesh.uvs, 2)
    colours = _arrays.numbers("model", "colours", [] if mesh.colours is None else mesh.colours)
    return Input.mesh(
        "model",
        np.ascontiguousarray(vertices, np.float64),
        _arrays.triangles("model", mesh.faces, len(vertices)),
        np.ascontiguousarray(uvs, np.float32),
        _arrays.colours("model", "colours", colours),
    )


def _picture(argument: str, given: Any) -> Input:
    # The array of a Pillow image may hold indices into a palette.
    pixels = _arrays.numbers(argument, "pixels", given.convert("RGBA") if hasattr(given, "getpalette") else given)
    if pixels.ndim not in (2, 3) or pixels.size == 0:
        raise SettingError(argument, f"pixels must have the shape (H, W), (H, W, 3) or (H, W, 4), not {pixels.shape}")
    height, width, *channels = pixels.shape
    return Input.picture(argument, (width, height), _arrays.colours(argument, "pixels", pixels.reshape(-1, *channels)))
