"""Blender's half of compare.py: Poisson-disk dots on a model, timed, then written as OBJ.

usage: blender -b --factory-startup -P blender_side.py -- MODEL.obj COUNT OUT.obj
"""
import json
import sys
import time

import bpy


def add_node(tree: "bpy.types.NodeTree", kind: str, inputs: dict[str, object], **options: str) -> "bpy.types.Node":
    """A node whose inputs are each a value or another node's output."""
    node = tree.nodes.new(kind)
    for name, value in options.items():
        setattr(node, name, value)
    for name, value in inputs.items():
        if isinstance(value, bpy.types.NodeSocket):
            tree.links.new(value, node.inputs[name])
        else:
            node.inputs[name].default_value = value
    return node


def geometry_tree() -> "bpy.types.NodeTree":
    tree = bpy.data.node_groups.new("dots", "GeometryNodeTree")
    if hasattr(tree, "interface"):
        for side in ("INPUT", "OUTPUT"):
            tree.interface.new_socket("Geometry", in_out=side, socket_type="NodeSocketGeometry")
    else:
        for side in (tree.inputs, tree.outputs):
            side.new("NodeSocketGeometry", "Geometry")
    return tree


def main(model_path: str, count: int, output: str) -> None:
    for stock in list(bpy.data.objects):
        bpy.data.objects.remove(stock)
    bpy.ops.wm.obj_import(filepath=model_path)
    model = bpy.context.scene.objects[0]
    per_dot = sum(polygon.area for polygon in model.data.polygons) / count
    # Of six darts for each dot, about one survives at this distance.
    distance = 0.72 * per_dot**0.5

    tree = geometry_tree()
    surface = add_node(tree, "NodeGroupInput", {}).outputs[0]
    spread = {"Mesh": surface, "Distance Min": distance, "Density Max": 6 / per_dot}
    places = add_node(tree, "GeometryNodeDistributePointsOnFaces", spread, distribute_method="POISSON").outputs
    bare = add_node(tree, "GeometryNodePointsToVertices", {"Points": places["Points"]})
    result = add_node(tree, "NodeGroupOutput", {"Geometry": bare.outputs[0]})
    model.modifiers.new("dots", "NODES").node_group = tree

    began = time.perf_counter()
    placed = len(model.evaluated_get(bpy.context.evaluated_depsgraph_get()).data.vertices)
    print("RESULT", json.dumps({"elements": placed, "seconds": {"grow": time.perf_counter() - began}}))

    dot = add_node(tree, "GeometryNodeMeshCircle", {"Vertices": 8, "Radius": distance / 6}, fill_type="NGON")
    copies = {"Points": places["Points"], "Rotation": places["Rotation"], "Instance": dot.outputs[0]}
    dots = add_node(tree, "GeometryNodeInstanceOnPoints", copies)
    real = add_node(tree, "GeometryNodeRealizeInstances", {"Geometry": dots.outputs[0]})
    tree.links.new(real.outputs[0], result.inputs[0])
    bpy.ops.wm.obj_export(filepath=output, export_normals=False, export_uv=False, export_materials=False)


if __name__ == "__main__":
    main(sys.argv[-3], int(sys.argv[-2]), sys.argv[-1])
