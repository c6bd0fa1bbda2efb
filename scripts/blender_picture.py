"""Renders one picture of each of the Blender extension's results, for pictures.sh. Its argument is the built zip."""

import os
import sys
from pathlib import Path

os.environ["BLENDER_USER_RESOURCES"] = os.getcwd()

import bpy

JOBS: list[dict[str, object]] = [
    {"result": "PENCIL", "built_in": "pen-cross-hatch", "shadows": True},
    {"result": "CURVE", "built_in": "leaves", "count": 1200, "use_lights": False},
    {"result": "RELIEF", "built_in": "fish-scales", "count": 900, "weight": 2, "height": -0.008},
    {"result": "TEXTURE", "built_in": "stipple", "count": 9000},
]

bpy.ops.extensions.package_install_files(filepath=sys.argv[1], repo="user_default", enable_on_install=True)
scene = bpy.context.scene
bpy.data.objects.remove(bpy.data.objects["Cube"])
scene.camera.location, scene.camera.rotation_euler, scene.camera.data.lens = (4.5, -4.5, 1.4), (1.35, 0, 0.785), 96
bpy.data.objects["Light"].location = (0, -5, 4)
scene.world.node_tree.nodes["Background"].inputs["Color"].default_value = (0.3, 0.3, 0.3, 1)
scene.render.resolution_x, scene.render.resolution_y, scene.render.film_transparent = 640, 900, True
scene.render.engine, scene.cycles.samples, scene.view_settings.view_transform = "CYCLES", 12, "Standard"

bpy.ops.wm.obj_import(filepath=str(Path(__file__).parents[1] / "meshes" / "cat.obj"))
cat = bpy.context.object
bpy.ops.object.origin_set(type="GEOMETRY_ORIGIN", center="BOUNDS")
cat.data.shade_smooth()
for number, job in enumerate(JOBS):
    cat.property_unset("engrain")
    if job["result"] == "TEXTURE":
        bpy.ops.engrain.clear()
        bpy.ops.object.mode_set(mode="EDIT")
        bpy.ops.mesh.select_all(action="SELECT")
        bpy.ops.uv.smart_project(island_margin=0.005)
        bpy.ops.object.mode_set(mode="OBJECT")
    for name, value in job.items():
        setattr(cat.engrain, name, value)
    bpy.ops.engrain.grow()
    scene.render.filepath = os.path.abspath(f"blender-{number}.png")
    bpy.ops.render.render(write_still=True)
