"""Makes Blender's data blocks from arrays. Each is tagged, so that it can be removed once it is replaced."""

import math
from typing import Any

import bpy
import engrain
import numpy as np
from numpy.typing import NDArray

from . import colours
from .marks import Strokes
from .settings import HAS_FILL_IDS, LEGACY_METRE

TAG = "engrain"
# In the node editor: to the left of the shader.
TEXTURE_NODE_PLACE = (-300, 300)
# A relief's faces that meet more sharply are not shaded smooth.
CREASE = math.radians(35)


def _tagged(block: Any) -> Any:
    block[TAG] = True
    return block


def _fill(items: Any, name: str, values: NDArray[Any]) -> None:
    kind = {"f": np.float32, "b": np.bool_}.get(values.dtype.kind, np.int32)
    items.foreach_set(name, np.ascontiguousarray(values, kind).ravel())


def _surface_material(colour: str) -> bpy.types.Material:
    material = _tagged(bpy.data.materials.new(f"engrain {colour}"))
    material.diffuse_color = colours.linear(colour)
    if not material.node_tree:
        material.use_nodes = True
    _shader(material).inputs["Base Color"].default_value = material.diffuse_color
    _shader(material).inputs["Roughness"].default_value = material.roughness = 1
    _shader(material).inputs["Specular IOR Level"].default_value = material.specular_intensity = 0
    return material


def _shader(material: bpy.types.Material) -> bpy.types.Node:
    return next(node for node in material.node_tree.nodes if node.type == "BSDF_PRINCIPLED")


def _pencil_material(strokes: Strokes) -> bpy.types.Material:
    material = _tagged(bpy.data.materials.new(f"engrain {strokes.colour}{' fill' * strokes.is_filled}"))
    bpy.data.materials.create_gpencil_data(material)
    style = material.grease_pencil
    style.color = style.fill_color = colours.linear(strokes.colour)
    if not HAS_FILL_IDS:
        style.show_fill, style.show_stroke = strokes.is_filled, not strokes.is_filled
    return material


def pencil(name: str, sets: list[Strokes], frame: int) -> bpy.types.ID:
    """Grease Pencil with a layer for each set of strokes, which show from `frame` on."""
    is_legacy = bpy.app.version < (4, 3)
    # From 4.3 until 5.0, the plain name was the annotations'.
    pencils = bpy.data.grease_pencils_v3 if (4, 3) <= bpy.app.version < (5, 0) else bpy.data.grease_pencils
    data = _tagged(pencils.new(name))
    data.stroke_depth_order = "3D"
    for number, strokes in enumerate(sets):
        data.materials.append(_pencil_material(strokes))
        layer = data.layers.new(data.materials[number].name)
        layer.use_lights = False
        (_draw_legacy if is_legacy else _draw)(layer.frames.new(frame), strokes, number)
    return data


def _draw(frame: Any, strokes: Strokes, material: int) -> None:
    frame.drawing.add_strokes(strokes.sizes.tolist())
    attributes = frame.drawing.attributes
    _fill(attributes["position"].data, "vector", strokes.points)
    count = len(strokes.sizes)
    columns = [
        ("radius", "FLOAT", "POINT", strokes.radii),
        ("material_index", "INT", "CURVE", np.full(count, material)),
    ]
    if HAS_FILL_IDS and strokes.is_filled:
        # Strokes that shared a number would be one fill, with holes where they overlap.
        columns.append(("fill_id", "INT", "CURVE", np.arange(1, count + 1)))
        columns.append(("hide_stroke", "BOOLEAN", "CURVE", np.ones(count, bool)))
    for name, kind, domain, values in columns:
        _fill((attributes.get(name) or attributes.new(name, kind, domain)).data, "value", values)
    frame.drawing.tag_positions_changed()


def _draw_legacy(frame: Any, strokes: Strokes, material: int) -> None:
    for size, end in zip(strokes.sizes.tolist(), np.cumsum(strokes.sizes), strict=True):
        stroke = frame.strokes.new()
        stroke.line_width, stroke.material_index = LEGACY_METRE, material
        stroke.points.add(size)
        _fill(stroke.points, "co", strokes.points[end - size : end])
        _fill(stroke.points, "pressure", 2 * strokes.radii[end - size : end])
        # This has Blender work out the stroke's fill.
        stroke.points.update()


def curve(name: str, sets: list[Strokes]) -> bpy.types.Curve:
    """A tube for each stroke."""
    data = _tagged(bpy.data.curves.new(name, "CURVE"))
    widest = max((float(strokes.radii.max()) for strokes in sets), default=0) or 1
    data.dimensions, data.bevel_depth, data.bevel_resolution, data.use_fill_caps = "3D", widest, 1, True
    for number, strokes in enumerate(sets):
        data.materials.append(_surface_material(strokes.colour))
        weighted = np.column_stack([strokes.points, np.ones(len(strokes.points))])
        for size, end in zip(strokes.sizes.tolist(), np.cumsum(strokes.sizes), strict=True):
            spline = data.splines.new("POLY")
            spline.material_index = number
            spline.points.add(size - 1)
            _fill(spline.points, "co", weighted[end - size : end])
            _fill(spline.points, "radius", strokes.radii[end - size : end] / widest)
    return data


def mesh(name: str, parts: list[engrain.Triangles], model_material: bpy.types.Material | None = None) -> bpy.types.Mesh:
    """One mesh, with a material for each part. The body of a relief keeps `model_material`."""
    data = _tagged(bpy.data.meshes.new(name))
    firsts = np.cumsum([0] + [len(part.vertices) for part in parts])
    faces = np.concatenate([part.faces + first for part, first in zip(parts, firsts, strict=False)])
    data.vertices.add(int(firsts[-1]))
    data.loops.add(faces.size)
    data.polygons.add(len(faces))
    _fill(data.vertices, "co", np.concatenate([part.vertices for part in parts]))
    _fill(data.loops, "vertex_index", faces)
    _fill(data.polygons, "loop_start", 3 * np.arange(len(faces)))
    _fill(data.polygons, "material_index", np.repeat(np.arange(len(parts)), [len(part.faces) for part in parts]))
    for part in parts:
        data.materials.append(model_material if part.name == "model" else _surface_material(part.colour))
    data.update(calc_edges=True)
    data.shade_smooth()
    data.set_sharp_from_angle(angle=CREASE)
    return data


def textured_copy(name: str, evaluated: bpy.types.Object, pixels: NDArray[np.uint8]) -> bpy.types.Mesh:
    """The mesh of an `evaluated` object, in its own space, with `pixels` packed into one material."""
    height, width, _ = pixels.shape
    image = _tagged(bpy.data.images.new(name, width, height, alpha=True))
    image.pixels.foreach_set((pixels[::-1] / np.float32(colours.WHITE)).ravel())
    image.pack()
    material = _surface_material("#ffffff")
    texture = material.node_tree.nodes.new("ShaderNodeTexImage")
    material.name, texture.image = name, image
    texture.location = TEXTURE_NODE_PLACE
    material.node_tree.links.new(texture.outputs["Color"], _shader(material).inputs["Base Color"])
    material.node_tree.nodes.active = texture

    data = _tagged(bpy.data.meshes.new_from_object(evaluated))
    data.name = name
    data.materials.clear()
    data.materials.append(material)
    _fill(data.polygons, "material_index", np.zeros(len(data.polygons), int))
    data.uv_layers.active.active_render = True
    return data


def remove_unused(data: bpy.types.ID) -> None:
    """Removes `data`, its materials and their images, as far as engrain made them and nothing else uses them."""
    materials = set(filter(None, data.materials))
    trees = [material.node_tree for material in materials if material.node_tree]
    images = {node.image for tree in trees for node in tree.nodes if getattr(node, "image", None)}
    for blocks in ([data], materials, images):
        bpy.data.batch_remove([block for block in blocks if TAG in block and block.users == 0])
