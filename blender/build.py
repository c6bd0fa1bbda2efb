#!/usr/bin/env python3
"""Builds the Blender extension for this platform, as a zip with the engrain wheel inside. Prints its path."""

import argparse
import json
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
# Blender's names for what a wheel's tag holds.
SYSTEMS = {"linux": "linux", "macosx": "macos", "win": "windows"}
PROCESSORS = {"x86_64": "x64", "amd64": "x64", "aarch64": "arm64", "arm64": "arm64"}


def platform_of(wheel: Path) -> str:
    """Such as `linux-x64`."""
    tag = wheel.stem.rpartition("-")[2]
    system = next((name for word, name in SYSTEMS.items() if word in tag), None)
    processor = next((name for word, name in PROCESSORS.items() if tag.endswith(word)), None)
    if not (wheel.name.startswith("engrain-") and system and processor):
        sys.exit(f"{wheel}: is no engrain wheel for a platform that Blender runs on")
    return f"{system}-{processor}"


def build_wheel(folder: Path) -> Path:
    """Compiles the Python package into `folder`."""
    command = [
        sys.executable,
        "-m",
        "pip",
        "wheel",
        "--no-deps",
        "--wheel-dir",
        str(folder),
        str(HERE.parent / "python"),
    ]
    if subprocess.run(command, stdout=sys.stderr, check=False).returncode:
        sys.exit("The wheel could not be built. It needs Python 3.11 or later, Rust and a C++ compiler.")
    return next(folder.glob("engrain-*.whl"))


def pack(wheel: Path, folder: Path) -> Path:
    """Writes the extension round `wheel` into `folder`."""
    platform, version = platform_of(wheel), wheel.name.split("-")[1]
    facts = {"version": version, "platforms": [platform], "wheels": [f"./wheels/{wheel.name}"]}
    manifest = "".join(f"{key} = {json.dumps(value)}\n" for key, value in facts.items())
    target = folder / f"engrain-blender-{version}-{platform}.zip"
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder) as scratch:
        partial = Path(scratch, target.name)
        with zipfile.ZipFile(partial, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("blender_manifest.toml", manifest + (HERE / "manifest.toml").read_text(encoding="utf-8"))
            archive.write(HERE.parent / "LICENSE", "LICENSE")
            archive.write(wheel, f"wheels/{wheel.name}", zipfile.ZIP_STORED)
            for source in sorted((HERE / "extension").glob("*.py")):
                archive.write(source, source.name)
        return partial.replace(target)


def main() -> None:
    """Builds what the arguments ask for."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--wheel", type=Path, help="one that is already built, for any platform")
    parser.add_argument("--output", type=Path, default=HERE.parent / "target" / "dist", metavar="FOLDER")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        try:
            print(pack(arguments.wheel or build_wheel(Path(scratch)), arguments.output))
        except OSError as error:
            sys.exit(f"{error.filename}: {error.strerror}")


if __name__ == "__main__":
    main()
