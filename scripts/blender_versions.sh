#!/usr/bin/env bash
# Runs the extension's tests in other versions of Blender than the usual one, each given as PYTHON:VERSION.
# Blender 4.2 to 5.0 need Python 3.11, and later ones 3.13:  scripts/blender_versions.sh python3.11:4.2 python3.13:5.3
set -euo pipefail
cd "$(dirname "$0")/.."

# This installs what Blender links, and leaves a wheel.
scripts/test.sh blender --collect-only --quiet >/dev/null
ENGRAIN_WHEEL=$(echo "$PWD"/target/test-wheel/*.whl)
export ENGRAIN_WHEEL

for pair in "${@:?give at least one PYTHON:VERSION}"; do
  version=${pair##*:}
  tools=target/blender-$version
  [[ -x $tools/bin/pytest ]] || {
    "${pair%:*}" -m venv "$tools"
    "$tools/bin/pip" install --quiet --no-compile "bpy==$version.*" 'pytest==9.*'
  }
  "$tools/bin/pytest" blender/tests
done
