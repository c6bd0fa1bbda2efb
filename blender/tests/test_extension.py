"""Growing in Blender, and what is then in the scene."""

import math
import subprocess
import time
from pathlib import Path
from types import SimpleNamespace

import bpy
import numpy as np
import pytest
from bpy_extras.object_utils import world_to_camera_view
from mathutils import Vector

IS_LEGACY = bpy.app.version < (4, 3)


def grow(source, /, **settings):
    for name, value in settings.items():
        setattr(source.engrain, name, value)
    assert bpy.ops.engrain.grow() == {"FINISHED"}
    (result,) = source.children
    bpy.context.view_layer.update()
    return result


def strokes_of(result):
    """The points of each stroke of a Grease Pencil or curve object, in world space."""
    if result.type == "CURVE":
        strokes = [[point.co.xyz for point in spline.points] for spline in result.data.splines]
    elif IS_LEGACY:
        strokes = [
            [point.co for point in stroke.points] for layer in result.data.layers for stroke in layer.frames[0].strokes
        ]
    else:
        drawings = [layer.frames[0].drawing for layer in result.data.layers]
        strokes = [[point.position for point in stroke.points] for drawing in drawings for stroke in drawing.strokes]
    return [np.array([result.matrix_world @ point for point in stroke]) for stroke in strokes]


def points_of(result):
    return np.concatenate(strokes_of(result))


def brightness(path):
    """Rows from the bottom."""
    image = bpy.data.images.load(str(Path(path).resolve()))
    return np.array(image.pixels).reshape(image.size[1], image.size[0], 4)[..., :3].mean(axis=2)


def rendered(name):
    """The camera's view in a white world, in which a white model cannot be seen."""
    scene = bpy.context.scene
    scene.render.engine, scene.cycles.samples, scene.cycles.use_denoising = "CYCLES", 8, False
    scene.view_settings.view_transform, scene.render.filepath = "Standard", str(Path(f"{name}.png").resolve())
    scene.world.node_tree.nodes["Background"].inputs["Color"].default_value = (1, 1, 1, 1)
    bpy.ops.render.render(write_still=True)
    return brightness(scene.render.filepath)


def census():
    kinds = ("objects", "meshes", "curves", "materials", "images", "grease_pencils", "grease_pencils_v3")
    return {kind: sum(block.users > 0 or "engrain" in block for block in getattr(bpy.data, kind, ())) for kind in kinds}


def test_dots_lie_on_the_model_with_its_modifiers_and_transforms_and_follow_it(ball):
    ball.location, ball.scale = (5, 0, 0), (2, -2, 2)
    ball.modifiers.new("two", "ARRAY").relative_offset_displace = (0, 0, 2)
    result = grow(ball, use_lights=False)
    assert result.type in ("GREASEPENCIL", "GPENCIL")
    assert {len(stroke) for stroke in strokes_of(result)} == {1}
    points = points_of(result)
    assert len(points) == pytest.approx(1000, rel=0.1)
    assert np.mean(points[:, 2] > 4) == pytest.approx(0.5, abs=0.05)
    centres = np.array([5, 0, 0]) + np.outer(points[:, 2] > 4, [0, 0, 8])
    assert np.linalg.norm(points - centres, axis=1) == pytest.approx(2.03, abs=0.05)
    ball.location.x += 1
    bpy.context.view_layer.update()
    assert points_of(result) == pytest.approx(points + np.array([1, 0, 0]), abs=1e-4)


@pytest.mark.parametrize("kind", ["POINT", "SUN", "SPOT", "AREA"])
def test_marks_gather_away_from_a_light(ball, kind):
    light = bpy.data.objects["Light"]
    light.data.type, light.location, light.rotation_euler = kind, (-6, 0, 0), (0, -math.pi / 2, 0)
    assert points_of(grow(ball)).mean(axis=0) == pytest.approx((0.25, 0, 0), abs=0.05)


def test_a_vertex_group_sets_the_density(ball):
    ball.vertex_groups.new(name="top").add(
        [vertex.index for vertex in ball.data.vertices if vertex.co.z > 0.1], 1, "ADD"
    )
    ball.modifiers.new("finer", "SUBSURF")
    assert points_of(grow(ball, use_lights=False, vertex_group="top"))[:, 2].min() > -0.2
    assert points_of(grow(ball, invert_group=True))[:, 2].max() < 0.3


def dashes(kind):
    """An object with level red dashes, drawn in the front view far from the origin."""
    rng = np.random.default_rng(1)
    starts = [np.array([x, 0, z]) + rng.uniform(-0.2, 0.2, 3) * (1, 0, 1) for x in range(5) for z in range(5)]
    material = bpy.data.materials.new("red")
    material.diffuse_color = (1, 0, 0, 1)
    if kind == "CURVE":
        sketch = bpy.data.objects.new("sketch", bpy.data.curves.new("sketch", "CURVE"))
        sketch.data.dimensions, sketch.data.bevel_depth = "3D", 0.03
        for start in starts:
            points = sketch.data.splines.new("BEZIER").bezier_points
            points.add(1)
            for point, along in zip(points, (0, 0.5), strict=True):
                point.co = point.handle_left = point.handle_right = start + np.array([along, 0, 0])
    else:
        pencils = (
            getattr(bpy.data, "grease_pencils_v3", bpy.data.grease_pencils)
            if not IS_LEGACY
            else bpy.data.grease_pencils
        )
        sketch = bpy.data.objects.new("sketch", pencils.new("sketch"))
        frame = sketch.data.layers.new("ink").frames.new(1)
        for start in starts:
            if IS_LEGACY:
                stroke = frame.strokes.new()
                stroke.line_width = 60
                stroke.points.add(2)
            else:
                frame.drawing.add_strokes([2])
                stroke = frame.drawing.strokes[-1]
                stroke.points[0].radius = stroke.points[1].radius = 0.03
            for number, along in enumerate((0, 0.5)):
                setattr(stroke.points[number], "co" if IS_LEGACY else "position", start + np.array([along, 0, 0]))
        bpy.data.materials.create_gpencil_data(material)
        material.grease_pencil.color = material.diffuse_color
    sketch.data.materials.append(material)
    sketch.location = (30, 7, 0)
    bpy.context.collection.objects.link(sketch)
    return sketch


@pytest.mark.parametrize("kind", ["CURVE", "PENCIL"])
def test_a_sample_may_be_drawn_in_the_scene(ball, kind):
    result = grow(ball, source="STROKES", sketch=dashes(kind), result="CURVE", field="up", use_lights=False)
    runs = np.array([stroke[-1] - stroke[0] for stroke in strokes_of(result)])
    length = np.median(np.linalg.norm(runs, axis=1))
    assert len(runs) > 300
    assert np.median(np.abs(runs[:, 2])) < 0.1 * length, "they are still level"
    assert result.data.bevel_depth / length == pytest.approx(0.03 / 0.5, rel=0.25)
    assert tuple(result.data.materials[0].diffuse_color) == pytest.approx((1, 0, 0, 1), abs=1e-4)


def test_the_fills_and_lines_of_blender_s_own_drawing_are_a_sample(ball, extension):
    (bpy.ops.object.gpencil_add if IS_LEGACY else bpy.ops.object.grease_pencil_add)(type="MONKEY")
    shapes = extension.sketch.drawing(bpy.context.object, bpy.context.evaluated_depsgraph_get()).shapes
    assert {shape.width is None for shape in shapes} == {True, False}


def test_a_sample_file_is_found_beside_the_blend(ball, tmp_path):
    Path("work").mkdir()
    Path("work/ring.svg").write_text(
        '<svg width="20" height="20"><rect x="5" y="5" width="9" height="9" fill="blue"/></svg>'
    )
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "work/a.blend"))
    (fills,) = grow(ball, source="FILE", file="//ring.svg", result="CURVE").children
    assert len(fills.data.polygons) > 200
    assert tuple(fills.data.materials[0].diffuse_color) == pytest.approx((0, 0, 1, 1), abs=1e-4)


def test_a_relief_is_a_closed_mesh_in_place_of_the_model(ball):
    relief = grow(ball, result="RELIEF", built_in="pebbles", count=60, height=0.05, profile="square")
    radii = [vertex.co.length for vertex in relief.data.vertices]
    assert (min(radii), max(radii)) == pytest.approx((1, 1.05), abs=0.012)
    assert set(np.bincount([loop.edge_index for loop in relief.data.loops])) == {2}
    assert not relief.data.validate()
    assert (ball.hide_get(), ball.hide_render, bpy.context.object) == (True, True, relief)


@pytest.mark.parametrize("result", ["PENCIL", "CURVE", "TEXTURE"])
@pytest.mark.parametrize("sample", ["stipple", "hatch", "leaves"])
def test_a_render_shows_the_marks_of_the_exported_view(ball, result, sample):
    # The middle of the ball, since strokes and tubes are not foreshortened at its edge as flat ink is.
    bpy.context.scene.camera.data.lens = 500
    ball.engrain.built_in, ball.engrain.outline, ball.engrain.flags = sample, False, "--colour black"
    ball.engrain.texture_size = 1400
    bpy.ops.engrain.export_svg(filepath=str(Path("view.svg").resolve()))
    subprocess.run(["rsvg-convert", "-b", "white", "-o", "view.png", "view.svg"], check=True)
    grow(ball, result=result)
    is_seen, is_drawn = rendered("render") < 0.5, brightness("view.png") < 0.5
    assert is_drawn.mean() > 0.005
    assert (is_seen & is_drawn).sum() / (is_seen | is_drawn).sum() > 0.6


@pytest.mark.parametrize(
    ("lens", "place", "turn"),
    [
        ("PERSP", (1, 0.5, 9), (0, 0, 0.7)),
        ("PERSP", (0.5, -7, 1), (1.5, 0.4, 0.1)),
        ("ORTHO", (8, 0, 0.3), (1.6, -2, 1.5)),
    ],
)
def test_the_exported_view_is_the_camera_s(ball, lens, place, turn):
    scene = bpy.context.scene
    scene.camera.data.type, scene.camera.location, scene.camera.rotation_euler = lens, place, turn
    scene.camera.data.shift_x, scene.camera.data.shift_y = 0.1, -0.04
    ball.scale, ball.engrain.built_in, ball.engrain.style = (1, 0.6, 1.3), "NONE", "line"
    bpy.ops.engrain.export_svg(filepath=str(Path("view.svg").resolve()))
    subprocess.run(["rsvg-convert", "-b", "white", "-o", "view.png", "view.svg"], check=True)
    inked = np.argwhere(brightness("view.png") < 0.9)[:, ::-1] + 0.5
    seen = [
        world_to_camera_view(scene, scene.camera, ball.matrix_world @ vertex.co).xy * Vector((480, 360))
        for vertex in ball.data.vertices
    ]
    assert inked.min(axis=0) == pytest.approx(np.min(seen, axis=0), abs=2)
    assert inked.max(axis=0) == pytest.approx(np.max(seen, axis=0), abs=2)


def test_growing_again_replaces_the_result_and_clearing_leaves_nothing(ball):
    before = census()
    for result in ("PENCIL", "RELIEF", "TEXTURE", "CURVE", "RELIEF"):
        first = grow(ball, result=result, built_in="leaves", count=30, texture_size=64)
        once = census()
        assert (grow(ball, seed=ball.engrain.seed + 1), census()["objects"]) == (first, once["objects"])
        assert ball.hide_render == (result in ("RELIEF", "TEXTURE"))
    bpy.ops.engrain.clear()
    assert (census(), ball.hide_get(), ball.hide_render, bpy.context.object) == (before, False, False, ball)


def test_undo_brings_back_the_last_result(ball):
    bpy.ops.ed.undo_push()
    bpy.ops.engrain.grow(True)
    first = points_of(ball.children[0])
    ball.engrain.count = 3000
    bpy.ops.engrain.grow(True)
    assert len(points_of(ball.children[0])) > len(first)
    bpy.ops.ed.undo()
    assert points_of(bpy.data.objects["Sphere ink"]) == pytest.approx(first)
    bpy.ops.ed.undo()
    assert "Sphere ink" not in bpy.data.objects


def test_the_settings_and_the_texture_are_saved_in_the_blend(ball, tmp_path):
    grow(ball, result="TEXTURE", texture_size=128, built_in="pebbles", flags="--colour #204080", angle=0.5)
    pixels = np.array(bpy.data.images["Sphere ink"].pixels)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "a.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "a.blend"))
    assert np.array_equal(bpy.data.images["Sphere ink"].pixels, pixels)
    grow(bpy.data.objects["Sphere"])
    assert np.array_equal(next(image for image in bpy.data.images if "engrain" in image).pixels, pixels)
    assert pixels.min() < 0.2


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"built_in": "NONE"}, "Choose a sample"),
        ({"source": "FILE", "file": "none.svg"}, "none.svg"),
        ({"vertex_group": "gone"}, "no vertex group"),
        ({"flags": "--gamma"}, "needs a value"),
        ({"flags": "-o mine.svg"}, "write files"),
        ({"result": "RELIEF", "height": 5}, "relief"),
    ],
)
def test_a_mistake_is_reported_and_keeps_the_last_result(ball, settings, said):
    before = grow(ball).data
    with pytest.raises(RuntimeError, match=f"^Error: [^\\n]*{said}"):
        grow(ball, **settings)
    assert ball.children[0].data == before


class Window:
    """Stands in for Blender's event loop, which it has none of as a module. The operator's own code is run."""

    def __init__(self, extension, monkeypatch):
        operators = extension.operators
        monkeypatch.setattr(operators, "bpy", SimpleNamespace(app=SimpleNamespace(background=False)))
        self.timers, self.reports = [], []
        manager = SimpleNamespace(
            event_timer_add=lambda *_, **__: self.timers.append(1),
            event_timer_remove=lambda _: self.timers.pop(),
            modal_handler_add=lambda _: None,
            windows=[],
        )
        names = ("object", "scene", "view_layer", "mode", "window", "evaluated_depsgraph_get")
        self.context = SimpleNamespace(window_manager=manager, **{name: getattr(bpy.context, name) for name in names})
        self.operator = type("Pressed", (operators.Background,), {"work": operators.Grow.work})()
        self.operator.options, self.operator.report = (
            SimpleNamespace(is_invoke=True),
            lambda _, text: self.reports.append(text),
        )
        assert self.operator.execute(self.context) == {"RUNNING_MODAL"}

    def send(self, kind):
        return self.operator.modal(self.context, SimpleNamespace(type=kind, value="PRESS"))

    def wait(self):
        while (state := self.send("TIMER")) == {"PASS_THROUGH"}:
            time.sleep(0.01)
        return state


def test_events_pass_while_it_grows_and_escape_stops_it(ball, extension, monkeypatch):
    window = Window(extension, monkeypatch)
    assert (window.send("MOUSEMOVE"), ball.children, bpy.ops.engrain.grow.poll()) == ({"PASS_THROUGH"}, (), False)
    ball.name = "Renamed meanwhile"
    assert (window.wait(), len(ball.children), window.timers) == ({"FINISHED"}, 1, [])

    ball.engrain.count, before = 3_000_000, ball.children[0].data
    window = Window(extension, monkeypatch)
    window.send("ESC")
    assert (window.wait(), window.reports, ball.children[0].data) == ({"CANCELLED"}, ["Stopped"], before)
    assert bpy.ops.engrain.grow.poll()
