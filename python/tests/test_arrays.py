"""Values in, and values out."""

import io
from pathlib import Path

import engrain
import numpy as np
import pytest
import trimesh
from engrain import Drawing, Shape
from PIL import Image

BALL = trimesh.creation.icosphere(3, radius=10).apply_translation([100, 0, 0])
EVEN = {"count": 300, "light": False}
DASHES = Drawing(
    (60, 60),
    [Shape.stroke([(x, y), (x + 3, y + 9)], 1, "red") for x, y in np.random.default_rng(1).uniform(0, 50, (16, 2))],
)


def radii(points):
    return np.linalg.norm(points - BALL.centroid, axis=1)


def test_arrays_a_trimesh_and_a_file_are_one_model():
    Path("ball.off").write_text(trimesh.exchange.off.export_off(BALL, digits=17))
    strided = (np.asfortranarray(BALL.vertices), BALL.faces.astype(np.int16))
    models = [BALL, trimesh.Scene(BALL), strided, (BALL.vertices.tolist(), BALL.faces.tolist()), "ball.off"]
    first, *others = (engrain.mesh(model, sample="stipple", **EVEN).elements() for model in models)
    assert len(first) == pytest.approx(300, rel=0.1)
    assert radii(first["position"]) == pytest.approx(10, rel=0.01)
    assert first["normal"] == pytest.approx((first["position"] - BALL.centroid) / 10, abs=0.1)
    assert all(other["position"] == pytest.approx(first["position"]) for other in others)


def test_quads_are_cut_into_triangles():
    square = ([(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)], [(0, 1, 2, 3)])
    x, y, _ = engrain.mesh(square, sample="stipple", **EVEN).elements()["position"].T
    assert np.mean(x > y) == pytest.approx(0.5, abs=0.05)


def test_a_drawn_sample_comes_back_as_lines_and_as_ribbons_of_their_area():
    art = engrain.mesh(BALL, sample=DASHES, **EVEN)
    lines, (ribbons,) = art.polylines(), art.triangles()
    assert {(line.colour, line.layer) for line in lines} == {("#ff0000", 0)}
    assert radii(np.concatenate([line.points for line in lines])) == pytest.approx(10, rel=0.01)
    assert all(line.normals == pytest.approx((line.points - BALL.centroid) / 10, abs=0.02) for line in lines)
    area = sum(np.linalg.norm(np.diff(line.points, axis=0), axis=1).sum() * line.widths.mean() for line in lines)
    assert trimesh.Trimesh(ribbons.vertices, ribbons.faces).area == pytest.approx(area, rel=0.15)


def test_a_relief_comes_back_as_one_solid():
    (solid,) = engrain.mesh(BALL, sample="pebbles", count=60, relief=0.4).triangles()
    solid = trimesh.Trimesh(solid.vertices, solid.faces)
    assert solid.is_volume
    assert BALL.volume < solid.volume < BALL.volume + 0.4 * BALL.area


def test_vertex_colours_and_uvs_carry_maps_and_take_a_bake():
    vertices, faces = np.array([(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)]), [(0, 1, 2, 3)]
    square = engrain.Mesh(vertices, faces, uvs=vertices[:, :2], colours=[0.0, 1.0, 1.0, 0.0])
    by_colour = engrain.mesh(square, sample="stipple", **EVEN, density_map="vertex-colours")
    assert by_colour.elements()["position"][:, 0].mean() > 0.6
    top_half = np.repeat([[255], [0]], 32, axis=0).repeat(64, axis=1).astype(np.uint8)
    texture = by_colour.changed(density_map=top_half, bake_size=128, weight=3).texture()
    assert texture.shape == (128, 128, 4)
    assert texture[:56].mean() < 250 < texture[72:].mean()


def test_a_region_and_paths_may_be_drawings():
    turns = np.linspace(0, 2 * np.pi, 65)
    circle = np.column_stack([np.cos(turns), np.sin(turns)])
    ring = Drawing((400, 400), [Shape.fill(200 + 190 * circle, 200 + 80 * circle)])
    filled = engrain.fill(sample="stipple", region=ring).drawing()
    distances = [np.linalg.norm(shape.lines[0].mean(axis=0) - 200) for shape in filled.shapes]
    assert filled.size == (400, 400)
    assert 80 < min(distances) < 90 < 180 < max(distances) < 190
    beads = Drawing((100, 20), [Shape.dot((x, 10), 2) for x in range(5, 100, 10)])
    strung = engrain.along(Drawing((400, 400), [Shape.stroke(200 + 100 * circle)]), sample=beads).elements()
    assert np.linalg.norm(strung["position"][:, :2] - 200, axis=1) == pytest.approx(100, abs=1)
    assert len(strung) == pytest.approx(2 * np.pi * 10, abs=2)


def test_a_picture_is_the_same_as_an_array_a_file_and_in_a_notebook():
    art = engrain.fill(sample="pebbles", size=(240, 160), output="a.png")
    assert np.array_equal(art.pixels(), Image.open("a.png").convert("RGBA"))
    assert np.array_equal(art.pixels(), Image.open(io.BytesIO(art._repr_png_())).convert("RGBA"))
    assert DASHES._repr_svg_().startswith("<svg")
    counts = {
        engrain.fill(sample=sample, size=300).stats["elements"]
        for sample in ("a.png", art.pixels(), Image.open("a.png"), art.pixels() / 255)
    }
    assert len(counts) == 1


def test_a_plot_is_in_millimetres_on_its_sheet():
    plot = engrain.mesh("knot", style="line", plot="a6", margin=10, pen_width=0.5).drawing()
    points = np.concatenate([line for shape in plot.shapes for line in shape.lines])
    assert (plot.size, {shape.width for shape in plot.shapes}) == ((105, 148), {0.5})
    assert (points[:, 0].min(), points[:, 0].max()) == pytest.approx((10, 95), abs=1)


@pytest.mark.parametrize(
    ("model", "cause"),
    [
        ((BALL.vertices[:, :2], BALL.faces), r"vertices must have the shape \(N, 3\)"),
        ((BALL.vertices, BALL.faces + 1), "has vertex 642"),
        ((BALL.vertices, -BALL.faces), "has vertex -"),
        ((BALL.vertices, BALL.faces / 1), "faces must be integers"),
        ((BALL.vertices, [(0, 1, 2), (0, 1, 2, 3)]), "one length"),
        ((BALL.vertices, []), "no faces"),
        ((BALL.vertices * np.nan, BALL.faces), "must be finite"),
        (engrain.Mesh(BALL.vertices, BALL.faces, uvs=[(0, 0)]), "1 texture coordinates for 642"),
        (engrain.Mesh(BALL.vertices, BALL.faces, colours=BALL.vertices), "from 0 to 1"),
        (BALL.vertices, "not .*[aA]rray"),
    ],
)
def test_a_bad_model_is_refused(model, cause):
    with pytest.raises(engrain.SettingError, match=f"^model: .*({cause})"):
        engrain.mesh(model, sample="stipple")


def test_a_scene_of_arrays_is_not_saved_without_them():
    with pytest.raises(engrain.SettingError, match=r"^save_scene: "):
        engrain.mesh(BALL, sample="stipple", **EVEN).save(save_scene="a.toml")
