"""Installs the extension in the real Blender, as a user would. `scripts/test.sh` builds the wheel that goes in it."""

import math
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

# Blender reads this as it is imported. The user's own extensions and preferences are left alone.
HOME = tempfile.TemporaryDirectory()
os.environ["BLENDER_USER_RESOURCES"] = HOME.name

import bpy  # noqa: E402

MODULE = "bl_ext.user_default.engrain"


@pytest.fixture(scope="session")
def extension():
    build = [sys.executable, Path(__file__).parents[1] / "build.py", "--wheel", os.environ["ENGRAIN_WHEEL"]]
    archive = subprocess.run([*build, "--output", HOME.name], check=True, capture_output=True, text=True).stdout.strip()
    bpy.ops.extensions.package_install_files(filepath=archive, repo="user_default", enable_on_install=True)
    assert sys.modules["engrain"].__file__.startswith(HOME.name), "it is the bundled wheel that is used"
    yield sys.modules[MODULE]
    bpy.ops.preferences.addon_disable(module=MODULE)
    assert not hasattr(bpy.types.Object, "engrain")


def add_ball():
    """A grid rolled up. Blender's own sphere has its faces in another order each time, and so grows other marks."""
    bpy.ops.mesh.primitive_grid_add(x_subdivisions=32, y_subdivisions=16)
    bpy.context.object.name = "Sphere"
    for vertex in bpy.context.object.data.vertices:
        longitude, latitude = math.pi * vertex.co.x, math.pi / 2 * vertex.co.y
        place = (math.cos(latitude) * math.cos(longitude), math.cos(latitude) * math.sin(longitude), math.sin(latitude))
        vertex.co = [round(each, 6) + 0.0 for each in place]


@pytest.fixture
def ball(extension, tmp_path, monkeypatch):
    """The default scene, with a ball of radius 1 in place of its cube, and few marks."""
    monkeypatch.chdir(tmp_path)
    bpy.ops.wm.read_homefile(use_factory_startup=True)
    bpy.data.objects.remove(bpy.data.objects["Cube"])
    add_ball()
    bpy.context.scene.render.resolution_x, bpy.context.scene.render.resolution_y = 480, 360
    bpy.context.object.engrain.built_in, bpy.context.object.engrain.count = "stipple", 1000
    return bpy.context.object
