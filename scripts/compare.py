#!/usr/bin/env python3
"""Times engrain beside Blender's scatter, and against itself as the job grows. Prints Markdown.

Needs a release build and, for the first part, `blender` on the PATH. Runs on Linux and macOS.
"""
import argparse
import json
import math
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Callable

ROOT = Path(__file__).resolve().parent.parent


@dataclass
class Run:
    """Seconds placing and in all, peak megabytes, and the counts that were reported."""

    grow: float
    whole: float
    memory: float
    elements: float
    round_trips: float


def timed(command: list[str], read: Callable[[str], dict], threads: int | None = None) -> Run:
    env = os.environ | ({"RAYON_NUM_THREADS": str(threads)} if threads else {})
    began = time.perf_counter()
    child = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, env=env)
    printed = child.stdout.read()
    _, status, usage = os.wait4(child.pid, 0)
    whole = time.perf_counter() - began
    if status:
        sys.exit(f"{' '.join(command)} failed:\n{printed}")
    stats = read(printed)
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Run(stats["seconds"]["grow"], whole, megabytes, stats["elements"], stats.get("round_trips", 0))


class Bench:
    def __init__(self, options: argparse.Namespace, scratch: Path) -> None:
        self.options, self.scratch = options, scratch

    def medians(self, *jobs: Callable[[], Run]) -> list[Run]:
        """The jobs take turns, so that a slow spell of the machine falls on all of them."""
        rounds = [[job() for job in jobs] for _ in range(self.options.repeats)]
        return [Run(*map(statistics.median, zip(*(vars(run).values() for run in runs)))) for runs in zip(*rounds)]

    def engrain(self, *arguments: object, threads: int | None = None) -> Callable[[], Run]:
        stats = self.scratch / "stats.json"
        command = [str(word) for word in (self.options.engrain, *arguments, "--stats", stats)]
        return lambda: timed(command, lambda _: json.loads(stats.read_text()), threads)

    def mesh(self, count: int, *flags: object, model: object = None, sample: object = None, to: str | None = "obj",
             threads: int | None = None) -> Callable[[], Run]:
        output = ("-o", self.scratch / f"out.{to}") if to else ()
        return self.engrain("mesh", model or self.options.model, "--sample", sample or self.options.sample,
                            "--light", "none", "--count", count, *output, *flags, threads=threads)

    def blender(self, count: int) -> Callable[[], Run]:
        command = ["blender", "-b", "--factory-startup", "-P", str(ROOT / "scripts/blender_side.py"), "--",
                   str(self.options.model), str(count), str(self.scratch / "out.obj")]
        return lambda: timed(command, lambda printed: json.loads(printed.split("RESULT")[1].splitlines()[0]))

    def torus(self, triangles: int) -> Path:
        side, path = round(math.sqrt(triangles / 2)), self.scratch / f"torus-{triangles}.obj"
        # No list is built: a child starts with this process's peak memory as its own.
        with path.open("w") as out:
            for u, v in ((math.tau * i / side, math.tau * j / side) for i, j in product(range(side), repeat=2)):
                out.write(f"v {(3 + math.cos(v)) * math.sin(u):.6f} {math.sin(v):.6f} {(3 + math.cos(v)) * math.cos(u):.6f}\n")
            for i, j in product(range(side), repeat=2):
                corners = ((i + a) % side * side + (j + b) % side + 1 for a, b in ((0, 0), (1, 0), (1, 1), (0, 1)))
                out.write(f"f {' '.join(map(str, corners))}\n")
        return path

    def drawing(self, style: str, to: str, *flags: object, model: object = None) -> Callable[[], Run]:
        return self.engrain("mesh", model or self.options.model, "--style", style, "-o", self.scratch / f"out.{to}", *flags)

    def prisms(self, parts: int, sides: int) -> Path:
        """Drums that stand apart, each with long thin triangles down its side and fanned across its ends."""
        path = self.scratch / f"prisms-{parts}-{sides}.obj"
        with path.open("w") as out:
            for part, side in product(range(parts), range(sides)):
                x, y, z = 3 * (part % 8), 5 * (part // 64), 3 * (part // 8 % 8)
                turns = (math.tau * (side + step) / sides for step in (0, 1))
                places = [(x + math.sin(turn), z + math.cos(turn)) for turn in turns] + [(x, z)]
                out.writelines(f"v {a:.6f} {y + up} {b:.6f}\n" for up in (0, 4) for a, b in places)
                out.write("f -6 -5 -2 -3\nf -4 -5 -6\nf -3 -2 -1\n")
        return path

    def islands(self, across: int) -> Path:
        rims = "".join(f'<circle cx="{30 + 60 * x}" cy="{30 + 60 * y}" r="24"/>' for x, y in product(range(across), repeat=2))
        path = self.scratch / "islands.svg"
        path.write_text(f'<svg xmlns="http://www.w3.org/2000/svg" width="{60 * across}" height="{60 * across}">{rims}</svg>')
        return path

    def stipple(self, marks: int) -> Path:
        side, dice, dots = math.sqrt(marks) * 10, random.Random(1), []
        while len(dots) < marks:
            dot = (dice.uniform(0, side), dice.uniform(0, side))
            dots += [dot] if all(math.dist(dot, other) > 7 for other in dots) else []
        circles = "".join(f'<circle cx="{x:.2f}" cy="{y:.2f}" r="1.5"/>' for x, y in dots)
        path = self.scratch / f"dots-{marks}.svg"
        path.write_text(f'<svg xmlns="http://www.w3.org/2000/svg" width="{side}" height="{side}">{circles}</svg>')
        return path


def table(title: str, rows: dict[str, Run]) -> None:
    """Ratios are to the first row."""
    first = next(iter(rows.values()))
    print(f"\n| {title} | placing, s | whole process, s | peak memory, MB |\n|---|---|---|---|")
    for name, run in rows.items():
        figures = [(run.grow, first.grow, 2), (run.whole, first.whole, 2), (run.memory, first.memory, 0)]
        cells = [f"{own:.{digits}f}" + ("" if run is first else f" (x{own / base:.2f})") for own, base, digits in figures]
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


def main() -> None:
    parts = ["blender", "styles", "cliffs", "scaling", "threads", "backends", "exports", "solid"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)} (default: all)")
    parser.add_argument("--engrain", default=ROOT / "target/release/engrain")
    parser.add_argument("--model", default=ROOT / "meshes/cat.obj")
    parser.add_argument("--sample", default=ROOT / "samples/stipple.svg")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(options, Path(scratch))

        def compare(title: str, jobs: dict[str, Callable[[], Run]]) -> list[Run]:
            runs = bench.medians(*jobs.values())
            table(title, dict(zip(jobs, runs)))
            return runs

        wanted = options.parts or parts
        if "blender" in wanted:
            kinds = {name: bench.mesh(100_000, sample=name) for name in ("pebbles", "hatch")}
            compare("100,000 to OBJ", {"Blender": bench.blender(100_000), "dots": bench.mesh(100_000)} | kinds)
            compare("1,000,000 to OBJ", {"Blender": bench.blender(1_000_000), "dots": bench.mesh(1_000_000)})
        if "styles" in wanted:
            styles = product(("stipple", "hatch", "cross-hatch", "engraving"), ("png", "svg"))
            compare("a whole drawing", {f"{style} to {to.upper()}": bench.drawing(style, to) for style, to in styles})
        if "cliffs" in wanted:
            shaded, page = ("--shadows", "--occlusion"), ("fill", "-s", "hatch", "-o", Path(scratch) / "out.svg")
            compare("parts", {str(n): bench.mesh(10_000, model=bench.prisms(n, 12), sample="hatch", to="svg") for n in (50, 500)})
            compare("sides of a drum", {str(n): bench.drawing("hatch", "svg", *shaded, model=bench.prisms(1, n)) for n in (50, 5000)})
            compare("triangles, engraved", {f"{n:,}": bench.drawing("engraving", "svg", *shaded, model=bench.torus(n))
                                            for n in (200_000, 2_000_000)})
            compare("visibility", {str(n): bench.mesh(10_000, "--visibility", n, sample="hatch", to="svg") for n in (100, 1_000_000)})
            compare("a page", {"whole": bench.engrain(*page, "--size", 2700),
                               "2,025 islands": bench.engrain(*page, "--region", bench.islands(45), "--edge", "cut")})

        if "scaling" in wanted:
            compare("triangles", {f"{n:,}": bench.mesh(100_000, model=bench.torus(n)) for n in (200_000, 2_000_000)})
            compare("marks in the sample", {f"{n:,}": bench.mesh(100_000, sample=bench.stipple(n)) for n in (400, 4000)})
        if "threads" in wanted:
            compare("threads, 300,000 dots", {str(n): bench.mesh(300_000, to=None, threads=n) for n in (2, 1)})
        if "backends" in wanted:
            jobs = {name: bench.mesh(100_000, "--backend", name, to=None) for name in ("cpu", "auto", "gpu")}
            device = compare("back end, 100,000 dots", jobs)[2]
            print(f"\n`gpu` made one round trip for every {device.elements / device.round_trips:.0f} elements.")
        if "exports" in wanted:
            compare("50,000 strokes", {name.upper(): bench.mesh(50_000, sample="hatch", to=name) for name in ("obj", "svg")})
        if "solid" in wanted:
            output = Path(scratch) / "out.nrrd"
            compare("solid, from a 64-cube", {f"{n}-cube": bench.engrain("solid", "wood", "--size", n, "-o", output) for n in (64, 128)})


if __name__ == "__main__":
    main()
