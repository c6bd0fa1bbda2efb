#!/usr/bin/env bash
# Builds this platform's binary, wheel and Blender extension into target/dist, and tries the first two.
# Needs Rust, a C++ compiler and Python 3.11 or later. With an argument, that must be the version's tag.
set -euo pipefail
cd "$(dirname "$0")/.."

version=$(sed -n 's/^version = "\(.*\)".*/\1/p' Cargo.toml)
if [[ ${1-v$version} != "v$version" ]]; then
  echo "The tag is $1, but Cargo.toml says $version." >&2
  exit 1
fi
host=$(rustc --print host-tuple)
dist=$PWD/target/dist
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
rm -rf "$dist"

if [[ $host == *windows* ]]; then python=python scripts=Scripts ending=.exe; else python=python3 scripts=bin ending=; fi
"$python" -m venv "$scratch/tools"
PATH=$scratch/tools/$scripts:$PATH
python -m pip install --quiet 'maturin>=1.10,<2'

maturin build --release --locked --manifest-path python/Cargo.toml --out "$dist"
python blender/build.py --wheel "$dist"/*.whl --output "$dist"

# With the whole workspace, the library has the features that the wheel gave it and is not compiled again.
cargo build --release --locked --workspace --bins
name=engrain-$version-$host
mkdir "$scratch/$name"
cp "target/release/engrain$ending" LICENSE README.md "$scratch/$name"
cd "$scratch"
if [[ $ending ]]; then python -m zipfile -c "$dist/$name.zip" "$name"; else tar -czf "$dist/$name.tar.gz" "$name"; fi

python -m pip install --quiet "$dist"/*.whl
"$name/engrain" mesh cat --style hatch -o binary.svg
engrain mesh cat --style hatch -o wheel.svg
cmp binary.svg wheel.svg
ls "$dist"
