"""The plug-in, in vpype's own pipelines."""

import subprocess
import sys
from pathlib import Path

import click
import numpy as np
import pytest
import trimesh
import vpype
from vpype_cli import execute

MM = vpype.convert_length("1mm")


def test_a_model_goes_to_hpgl():
    trimesh.creation.torus(2, 1).export("bust.obj")
    pipeline = "engrain bust.obj --style hatch linemerge write plot.hpgl"
    subprocess.run([Path(sys.executable).with_name("vpype"), *pipeline.split()], check=True)
    plot = Path("plot.hpgl").read_text()
    assert plot.startswith("IN;")
    assert plot.count("PD") > 200


def test_the_lines_are_those_of_the_command_s_plot(command):
    flags = "-s leaves --count 150 --plot a6 --pen-width 0.5mm"
    command(f"mesh knot {flags} -o a.svg")
    read, grown = execute("read a.svg"), execute(f"engrain knot {flags}")
    assert grown.page_size == pytest.approx(read.page_size)
    assert grown.layers.keys() == read.layers.keys() != {1}
    for own, other in zip(grown.layers.values(), read.layers.values(), strict=True):
        assert own.length() == pytest.approx(other.length(), rel=0.005)
        assert own.bounds() == pytest.approx(other.bounds(), abs=0.1)
        assert own.property("vp_color") == other.property("vp_color")
        assert own.property("vp_pen_width") == pytest.approx(0.5 * MM)


def test_it_takes_the_page_and_expressions_and_knows_where_its_flags_end():
    ring = "engrain --style line knot --margin %2*10%"
    left, _, right, _ = execute(f"pagesize 10cmx20cm {ring} linemerge").bounds()
    assert (left / MM, right / MM) == pytest.approx((20, 80), abs=1)
    assert execute(f"{ring} --plot linemerge").page_size == pytest.approx((210 * MM, 297 * MM))


def test_closed_paths_are_filled_in_place_and_holes_stay_bare():
    shapes = "circle -- -50 300 100 circle -- -50 300 40 line 0 0 9 9 rect -l 2 200 0 50 50"
    document = execute(f"{shapes} engrain-fill -s hatch --edge cut -l 1 --replace linesort")
    hatching = [line for line in document.layers[1] if line.imag.min() > 100]
    distances = np.abs(np.concatenate(hatching) - (-50 + 300j))
    assert (distances.min(), distances.max()) == pytest.approx((40, 100), abs=1.5)
    assert len(hatching) > 50
    assert (len(document.layers[1]) - len(hatching), len(document.layers[2])) == (1, 1)


@pytest.mark.parametrize(
    ("pipeline", "said"),
    [
        ("engrain knot --style hatch --count many", "--count"),
        ("engrain knot --style hacth", "did you mean hatch"),
        ("engrain knot --style hatch -o a.png", "--output"),
        ("engrain knot --stlye hatch", "--stlye"),
        ("engrain none.obj --style hatch", "none.obj"),
        ("line 0 0 9 9 engrain-fill -s hatch", "no closed path"),
    ],
)
def test_a_mistake_is_a_message(pipeline, said):
    with pytest.raises(click.ClickException) as caught:
        execute(pipeline)
    assert said in caught.value.format_message()
