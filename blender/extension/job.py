"""Reads all that a job needs from Blender, so that it can then run on another thread."""

import math
import shlex
from typing import NamedTuple

import bpy
import engrain
import numpy as np
from mathutils import Vector

from . import model, sketch, stage
from .settings import UserError, word

# As a share of the model's diagonal: a relief's height if none is given.
USUAL_HEIGHT = 0.004
# The same: how far Grease Pencil is raised, about a pixel, since a render's depth is only that fine.
PENCIL_LIFT = 0.001
METRES = {"um": 1e-6, "mm": 1e-3, "cm": 1e-2, "in": 0.0254, "m": 1.0}


class Job(NamedTuple):
    """The arguments of `engrain.mesh`, and the length of the model's diagonal."""

    surface: engrain.Mesh
    settings: engrain.Settings
    diagonal: float


def of(context: bpy.types.Context, source: bpy.types.Object, result: str) -> Job:
    """The job that makes a `result` on `source`: one of those in its settings, or `SVG`."""
    own, depsgraph = source.engrain, context.evaluated_depsgraph_get()
    surface = model.surface(source, depsgraph)
    low, high = Vector(np.min(surface.vertices, axis=0)), Vector(np.max(surface.vertices, axis=0))
    middle, diagonal = (low + high) / 2, (high - low).length
    unit = context.scene.unit_settings.scale_length
    settings: engrain.Settings = {
        "sample": _sample(own, depsgraph),
        "style": word(own.style),
        "count": own.count or None,
        "density": None if own.density == 1 else own.density,
        "weight": own.weight,
        "field": word(own.field),
        "angle": math.degrees(own.angle),
        "seed": own.seed,
        "up": "z",
        "units": min(METRES, key=lambda name: abs(math.log(METRES[name] / unit))),
        "density_map": "vertex-colours" if own.vertex_group else None,
    }
    settings |= stage.camera(context.scene, depsgraph, middle)
    if own.relief_follows_light if result == "RELIEF" else own.use_lights:
        settings |= {"light": stage.lamps(depsgraph, middle), "shadows": own.shadows, "occlusion": own.occlusion}
    else:
        settings["light"] = False

    match result:
        case "PENCIL" | "CURVE":
            settings |= {"strokes": "lines", "trace": own.source == "FILE"}
            settings["lift"] = PENCIL_LIFT * diagonal if result == "PENCIL" else None
        case "RELIEF":
            settings |= {"relief": own.height or USUAL_HEIGHT * diagonal, "profile": word(own.profile)}
        case "TEXTURE":
            if surface.uvs is None:
                raise UserError(f"{source.name} needs a UV map for a baked texture")
            settings["bake_size"] = own.texture_size
        case "SVG":
            settings |= {"outline": own.outline, "plot": word(own.sheet)}
    return Job(surface, _with_flags(settings, own.flags), diagonal)


def _sample(own: bpy.types.PropertyGroup, depsgraph: bpy.types.Depsgraph) -> str | engrain.Drawing | None:
    if own.source == "STROKES" and own.sketch:
        return sketch.drawing(own.sketch, depsgraph)
    if own.source == "FILE" and own.file:
        return str(bpy.path.abspath(own.file, library=own.id_data.library))
    if own.source == "BUILT_IN" and (word(own.built_in) or word(own.style)):
        return word(own.built_in)
    raise UserError("Choose a sample first")


def _with_flags(settings: engrain.Settings, flags: str) -> engrain.Settings:
    words = shlex.shlex(flags, posix=True)
    # A `#` starts a colour, and a backslash may be in a path.
    words.whitespace_split, words.commenters, words.escape = True, "", ""
    try:
        more = engrain.parse_flags(list(words))
    except engrain.SettingError as error:
        raise UserError(f"More: {error.cause}") from None
    except ValueError:
        raise UserError("More: a quotation is not closed") from None
    # Settings come with a .blend, which may be a stranger's, and pressing Grow must replace nobody's files.
    if more.keys() & {"output", "save_scene", "stats", "bake"}:
        raise UserError("More: flags that write files do not work here")
    if more.keys() & {"scale", "spacing"}:
        settings["count"] = None
    return settings | more
