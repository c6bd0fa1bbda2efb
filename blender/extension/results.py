"""Takes each kind of result from an artwork, and puts it in the scene in place of the last."""

from collections.abc import Callable

import bpy
import engrain
from mathutils import Matrix

from . import blocks, marks
from .settings import UserError

Placer = Callable[[bpy.types.Context, bpy.types.Object], None]
"""Puts a result under its source. Only this part needs Blender's own thread."""


def extract(artwork: engrain.Artwork, kind: str, diagonal: float) -> Placer:
    """Does the slow part of making a result of this `kind`."""
    if kind == "TEXTURE":
        pixels = artwork.texture()

        def place_texture(context: bpy.types.Context, source: bpy.types.Object) -> None:
            evaluated = source.evaluated_get(context.evaluated_depsgraph_get())
            _replace(source, blocks.textured_copy(_name(source), evaluated, pixels), Matrix(), hides=True)

        return place_texture

    parts = artwork.triangles()
    strokes = [] if kind == "RELIEF" else marks.of_lines(artwork.polylines(), face_camera=kind == "PENCIL")
    if not (parts or strokes):
        raise UserError("Nothing grew: the marks are larger than the object, or the tone leaves it all bare")
    if kind == "PENCIL":
        strokes += [each for part in parts for each in marks.of_fills(part, diagonal)]

    def place(context: bpy.types.Context, source: bpy.types.Object) -> None:
        name, to_local = _name(source), source.matrix_world.inverted_safe()
        if kind == "RELIEF":
            _replace(source, blocks.mesh(name, parts, source.active_material), to_local, hides=True)
        elif kind == "PENCIL":
            # Without this pass, a render shows the strokes on the far side too.
            context.view_layer.use_pass_z = True
            frame = min(context.scene.frame_start, context.scene.frame_current)
            _replace(source, blocks.pencil(name, strokes, frame), to_local)
        else:
            curve = _replace(source, blocks.curve(name, strokes), to_local)
            if parts:
                _new(curve, blocks.mesh(f"{name} fills", parts))

    return place


def of(source: bpy.types.Object) -> list[bpy.types.Object]:
    """What was grown on `source`. Being its children, they are not shared with a duplicate of it."""
    return [child for child in source.children if child.engrain.is_result]


def clear(source: bpy.types.Object) -> None:
    """Removes what was grown on `source`, and shows it again."""
    for result in of(source):
        clear(result)
        _take_place(result, False)
        data, layer = result.data, bpy.context.view_layer
        if layer.objects.active == result:
            layer.objects.active = source
        bpy.data.objects.remove(result)
        blocks.remove_unused(data)


def _name(source: bpy.types.Object) -> str:
    return f"{source.name} ink"


def _replace(source: bpy.types.Object, data: bpy.types.ID, placing: Matrix, hides: bool = False) -> bpy.types.Object:
    """An object of the same type is kept, with any modifiers that the user has given it."""
    result = next((old for old in of(source) if old.data.id_type == data.id_type), None)
    if result:
        clear(result)
        old, result.data = result.data, data
        blocks.remove_unused(old)
    else:
        clear(source)
        result = _new(source, data)
    data.name = _name(source)
    result.matrix_parent_inverse, result.matrix_basis = placing, Matrix()
    _take_place(result, hides)
    return result


def _new(parent: bpy.types.Object, data: bpy.types.ID) -> bpy.types.Object:
    result = bpy.data.objects.new(data.name, data)
    result.parent, result.engrain.is_result = parent, True
    for collection in parent.users_collection:
        collection.objects.link(result)
    return result


def _take_place(result: bpy.types.Object, hides: bool) -> None:
    """Hides or shows the parent of `result`. It is still evaluated, so it can be grown on again."""
    source, layer = result.parent, bpy.context.view_layer
    if hides != result.engrain.hides_parent:
        result.engrain.hides_parent = source.hide_render = hides
        source.hide_set(hides)
    if hides and layer.objects.active == source:
        result.select_set(True)
        layer.objects.active = result
