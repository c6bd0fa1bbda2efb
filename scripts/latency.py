#!/usr/bin/env python3
"""Times the viewer from a key that changes a setting to new ink on the screen, and to the finished drawing.

Needs a release build, Xvfb and xdotool. Other arguments go to `engrain view`.
"""

import argparse
import mmap
import os
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
WIDTH, HEIGHT = 1280, 860
# The rows and the columns of the window that are watched. They lie within the picture.
ROWS, COLUMNS = range(200, 700, 10), range(400, 900)
# Lighter, darker and another seed.
KEYS = ("Down", "Up", "r")
# In seconds: between two looks at the screen; the quiet that counts as rest; and the wait for the thumbnails.
LOOK, REST, START = 0.01, 1.0, 12.0


class Window:
    def __init__(self, dump: Path, env: dict[str, str]) -> None:
        self.env = env
        with dump.open("rb") as file:
            self.screen = mmap.mmap(file.fileno(), 0, prot=mmap.PROT_READ)

    def xdotool(self, *words: str) -> str:
        return subprocess.run(["xdotool", *words], env=self.env, capture_output=True, text=True, check=True).stdout

    def ink(self) -> list[bytes]:
        starts = (len(self.screen) - 4 * WIDTH * (HEIGHT - row) + 4 * COLUMNS.start for row in ROWS)
        return [self.screen[start : start + 4 * len(COLUMNS)] for start in starts]

    def is_growing(self) -> bool:
        return "growing" in self.xdotool("search", "--name", "engrain", "getwindowname")

    def changes_after(self, key: str) -> list[float]:
        """The seconds after the press at which the picture changed."""
        last, began = self.ink(), time.perf_counter()
        changes: list[float] = []
        self.xdotool("key", "--delay", "0", key)
        while True:
            quiet_since = time.perf_counter()
            while time.perf_counter() - quiet_since < REST:
                if (now := self.ink()) != last:
                    last, quiet_since = now, time.perf_counter()
                    changes.append(quiet_since - began)
                time.sleep(LOOK)
            if changes and not self.is_growing():
                return changes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--engrain", default=ROOT / "target/release/engrain")
    parser.add_argument("--repeats", type=int, default=3)
    options, arguments = parser.parse_known_args()
    with tempfile.TemporaryDirectory() as scratch:
        flags = f"-displayfd 1 -nolisten tcp -screen 0 {WIDTH}x{HEIGHT}x24 -fbdir".split()
        server = subprocess.Popen(
            ["Xvfb", *flags, scratch], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
        )
        assert server.stdout
        env = os.environ | {"DISPLAY": f":{server.stdout.readline().strip()}", "XDG_STATE_HOME": scratch}
        viewer = subprocess.Popen([options.engrain, "view", *arguments], env=env)
        try:
            window = Window(Path(scratch) / "Xvfb_screen0", env)
            window.xdotool("search", "--sync", "--onlyvisible", "--name", "engrain", "windowfocus", "--sync")
            time.sleep(START)
            while window.is_growing():
                time.sleep(REST)
            presses = [window.changes_after(key) for key in KEYS * options.repeats]
        finally:
            viewer.kill()
            server.terminate()
            server.wait()
    for name, which in (("new ink", 0), ("finished", -1)):
        seconds = [changes[which] for changes in presses]
        print(f"{name}: median {statistics.median(seconds):.2f} s, slowest {max(seconds):.2f} s of {len(seconds)}")


if __name__ == "__main__":
    main()
