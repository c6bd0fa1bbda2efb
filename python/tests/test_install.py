"""The wheel as a newcomer gets it."""

import os
import re
import signal
import subprocess
import time
import venv
from pathlib import Path

import pytest

README = (Path(__file__).parents[2] / "README.md").read_text()
PLAIN = {name: value for name, value in os.environ.items() if name not in ("PYTHONPATH", "XDG_RUNTIME_DIR")}


@pytest.fixture(scope="module")
def fresh(tmp_path_factory):
    """The scripts of an environment that holds nothing else."""
    folder = tmp_path_factory.mktemp("fresh")
    venv.create(folder, with_pip=True)
    subprocess.run(
        [folder / "bin/pip", "install", "-q", "--no-compile", os.environ["ENGRAIN_WHEEL"]], env=PLAIN, check=True
    )
    return folder / "bin"


def test_it_runs_the_first_command_of_the_readme(fresh):
    arguments = re.search(r"```sh\ncargo run --release -- (.*?) +#", README)[1].split()
    ended = subprocess.run([fresh / "engrain", *arguments], env=PLAIN, capture_output=True, text=True)
    assert (ended.returncode, ended.stderr) == (0, "")
    assert Path(arguments[-1]).read_bytes().startswith(b"\x89PNG")


def test_it_runs_the_python_example_of_the_readme(fresh):
    example = re.search(r"```python\n(.*?)```", README, re.DOTALL)[1]
    ended = subprocess.run([fresh / "python", "-c", example], env=PLAIN, capture_output=True, text=True)
    assert (ended.returncode, ended.stderr, len(example.splitlines())) == (0, "", 5)
    assert re.fullmatch(r"\(\d{4}, 3\)\n", ended.stdout)
    assert sorted(path.name for path in Path().iterdir()) == ["vase.glb", "vase.png", "vase.svg"]


@pytest.mark.parametrize(
    ("arguments", "code", "said"),
    [
        ("mesh cat --cuont 1", 2, "Usage: engrain mesh"),
        ("mesh none.obj -s stipple -o a.png", 1, "none.obj"),
        ("view", 1, "mesh"),
    ],
)
def test_the_command_fails_as_the_binary_does(fresh, arguments, code, said):
    no_display = {name: value for name, value in PLAIN.items() if "DISPLAY" not in name}
    ended = subprocess.run([fresh / "engrain", *arguments.split()], env=no_display, capture_output=True, text=True)
    assert ended.returncode == code
    assert said in ended.stderr


def test_ctrl_c_ends_the_command_and_keeps_the_finished_frames(fresh):
    arguments = "mesh knot -s stipple --count 500 --size 100 --frames 9000 -o turn.png".split()  # noqa: SIM905
    with subprocess.Popen([fresh / "engrain", *arguments], env=PLAIN, stderr=subprocess.PIPE, text=True) as running:
        while running.poll() is None and not Path("turn-0001.png").exists():
            time.sleep(0.02)
        running.send_signal(signal.SIGINT)
        assert (running.wait(), running.stderr.read()) == (130, "engrain: error: cancelled\n")
    assert all(path.name.startswith("turn-") for path in Path().iterdir())
