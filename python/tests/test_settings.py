"""Keyword arguments mean what the flags do."""

import json
import pickle
import re
from pathlib import Path

import engrain
import numpy as np
import pytest
from engrain._flags import flags_of

SMALL = {"sample": "stipple", "count": 200}


def test_every_flag_has_a_typed_setting():
    commands = ("mesh", "fill", "along", "run")
    flags = {flag.names[0].replace("-", "_") for command in commands for flag in flags_of(command).values()}
    assert {name.rstrip("_") for name in engrain.Settings.__annotations__} == flags | {"progress"}


@pytest.mark.parametrize(
    ("settings", "flags", "formats"),
    [
        (
            {"sample": "leaves", "count": 3e2, "shadows": True, "light": (-1, 1, 1), "size": (300, 200), "seed": 7},
            "-s leaves --count 300 --shadows --light -1,1,1 --size 300x200 --seed 7",
            "png svg pdf json obj glb stl 3mf ply",
        ),
        ({"style": "hatch", "plot": "a6", "pen_width": "1mm"}, "--style hatch --plot a6 --pen-width 1mm", "svg pdf"),
        (
            {"sample": "pebbles", "spacing": "8mm", "units": "in", "relief": "-0.3mm", "size": 200},
            "-s pebbles --spacing 8mm --units in --relief -0.3mm --size 200",
            "3mf png",
        ),
    ],
)
def test_python_and_the_command_give_the_same_bytes(command, settings, flags, formats):
    names = [f"a.{ending}" for ending in formats.split()]
    Path("command").mkdir()
    command(f"mesh knot {flags} " + " ".join(f"-o command/{name}" for name in names))
    engrain.mesh("knot", **settings).save(*names)
    for name in names:
        assert Path(name).read_bytes() == Path("command", name).read_bytes(), name


@pytest.mark.parametrize(
    ("settings", "flags"),
    [
        ({"light": [((1, 0, 0), 0.5), np.array([0, 1, 0]), "-z"]}, "--light 1,0,0:0.5 --light 0,1,0 --light -z"),
        ({"light": False, "up": "z", "color": "navy"}, "--light none --up z --colour navy"),
        ({"key": {"at": (0, 0.5, 0), "radius": 1, "scale": 0.5}}, "--key at=0,0.5,0:radius=1:scale=0.5"),
        ({"sample": ["stipple", Path("pebbles")], "pens": ["red", "blue"]}, "-s pebbles --pens red,blue"),
        ({"lines": ["contours", "creases"], "halo": True}, "--lines contours,creases --halo"),
        ({"occlusion": np.float32(0.5), "wrap": False, "gamma": None}, "--occlusion 0.5 --wrap no"),
        (
            {"frames": 8, "frame_range": (2, 3), "print_scale": (20, 1)},
            "--frames 8 --frame-range 2-3 --print-scale 20:1",
        ),
        ({"light": ((1, 0, 0), 0.5), "section": ((0, 0, 1), 0.1)}, "--light 1,0,0:0.5 --section 0,0,1:0.1"),
        ({"section": ["x", (0, 0, 1)], "section_fill": "solid"}, "--section x --section 0,0,1 --section-fill solid"),
        (
            {"views": ["front", "top"], "first_angle": True, "title": "Knot", "leader": ((0, 1, 0), "a")},
            "--views front,top --first-angle --title Knot --leader 0,1,0:a",
        ),
        (
            {"leader": [(0, 1, 0), ((1, 0, 0), "b")], "outline_width": "0.35mm"},
            "--leader 0,1,0 --leader 1,0,0:b --outline-width 0.35mm",
        ),
        ({"plot": (100, 150), "outline": False}, "--plot 100x150 --no-outline"),
    ],
)
def test_values_are_written_as_python_would_write_them(command, settings, flags):
    engrain.mesh("knot", **SMALL | settings, output="a.svg", save_scene="python.toml")
    command(f"mesh knot -s stipple --count 200 {flags} -o a.svg --save-scene command.toml")
    assert Path("python.toml").read_text() == Path("command.toml").read_text()
    engrain.mesh(
        "knot", **engrain.parse_flags(f"-s stipple --count=200 {flags} -o a.svg --save-scene again.toml".split())
    )
    assert Path("again.toml").read_text() == Path("command.toml").read_text()


def test_a_list_of_models_is_a_scene_whether_they_are_files_or_arrays(command):
    vertices, faces = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]], [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]]
    lines = [f"v {x} {y} {z}" for x, y, z in vertices] + [f"f {a + 1} {b + 1} {c + 1}" for a, b, c in faces]
    Path("wedge.obj").write_text("\n".join(lines))
    command(
        "mesh knot wedge.obj -s stipple --count 200 --object turn=30 --object place=2,0,0:colour=red -o command.png"
    )
    objects = [{"turn": 30}, {"place": (2, 0, 0), "colour": "red"}]
    for wedge in ("wedge.obj", (vertices, faces), (np.array(vertices), np.array(faces))):
        engrain.mesh(["knot", wedge], **SMALL, object=objects, output="python.png")
        assert Path("python.png").read_bytes() == Path("command.png").read_bytes()
    pair = engrain.mesh([(vertices, faces), (vertices, faces)], **SMALL, row=True)
    assert np.ptp(pair.elements()["position"][:, 0]) > 1.5


def test_a_scene_file_runs_with_its_own_outputs(command):
    command("mesh knot -s stipple --count 200 -o a.svg --save-scene a.toml")
    drawn = Path("a.svg").read_bytes()
    Path("a.svg").unlink()
    engrain.run("a.toml").save()
    assert Path("a.svg").read_bytes() == drawn
    engrain.run(Path("a.toml"), seed=2).save(stats="stats.json")
    assert Path("a.svg").read_bytes() != drawn
    assert json.loads(Path("stats.json").read_text())["elements"] > 50


def test_a_change_keeps_the_other_settings_and_leaves_the_original():
    first = engrain.mesh("knot", **SMALL, light=False)
    finer = first.changed(count=800)
    assert len(finer.elements()) == pytest.approx(4 * len(first.elements()), rel=0.1)
    assert len(finer.changed(spacing=0.2).elements()) == len(first.changed(count=None, spacing=0.2).elements())
    first.save("turned.svg", azimuth=0)
    engrain.mesh("knot", **SMALL, light=False, azimuth=0, output="direct.svg")
    assert Path("turned.svg").read_bytes() == Path("direct.svg").read_bytes()


@pytest.mark.parametrize(
    ("settings", "argument", "cause"),
    [
        ({"count": -3}, "count", "-3"),
        ({"count": 2.5}, "count", "2.5"),
        ({"density": float("nan")}, "density", "range"),
        ({"outline_width": 1e9}, "outline_width", "range"),
        ({"field": "sideways"}, "field", "curvature"),
        ({"scale": 1}, "count", "scale"),
        ({"margin": 5}, "plot", "needed"),
        ({"shadows": "yes"}, "shadows", "True or False"),
        ({"weight": True}, "weight", "value"),
        ({"light": (1, 2)}, "light", "X,Y,Z"),
        ({"colour": (1, 0, 0)}, "colour", "#rrggbb"),
        ({"except_": "lid"}, "except_", "lid"),
        ({"edge_margin": 0.1}, "relief", "edge_margin"),
        ({"sample": None}, "sample", "style"),
        ({"sample": 3}, "sample", "Drawing"),
        ({"progress": True}, "progress", "function"),
        ({"output": "a.bmp"}, "output", ".png"),
    ],
)
def test_an_error_names_the_argument(settings, argument, cause):
    with pytest.raises(engrain.SettingError, match=f"^{argument}: .*{re.escape(cause)}") as caught:
        engrain.mesh("knot", **SMALL | settings)
    assert "--" not in str(caught.value)
    assert pickle.loads(pickle.dumps(caught.value)).argument == argument


def test_an_unknown_argument_gets_a_suggestion():
    with pytest.raises(TypeError, match="'sampel'; did you mean 'sample'"):
        engrain.mesh("knot", sampel="stipple")
    with pytest.raises(TypeError, match="'azimuth'"):
        engrain.fill(sample="stipple", azimuth=0)


def test_a_bad_file_is_named_with_its_argument_and_its_line():
    Path("-bad é.obj").write_text("v 0 0 0\nf 1 2 3\n")
    with pytest.raises(engrain.FileError, match=r"^model: -bad é\.obj:2: ") as caught:
        engrain.mesh("-bad é.obj", **SMALL)
    assert (caught.value.file, caught.value.line) == ("-bad é.obj", 2)
    with pytest.raises(engrain.FileError, match=r"^sample: stiple: .*did you mean stipple"):
        engrain.mesh("knot", sample="stiple")
