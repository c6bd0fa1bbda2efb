#!/usr/bin/env bash
# Installs what the tests and the checks need: packages with apt, and the rest into target/test-tools.
set -euo pipefail
cd "$(dirname "$0")/.."

# A software adapter, a display with input and a window manager, a font, and programs that read our files.
packages=(mesa-vulkan-drivers libvulkan1 xvfb xdotool openbox libxkbcommon-x11-0 libxcursor1 libxi6 libxrandr2
  fonts-dejavu-core librsvg2-bin assimp-utils poppler-utils prusa-slicer)
# What Blender links, and OpenGL in software for its Grease Pencil.
packages+=(libegl1 libgl1 libgl1-mesa-dri libsm6 libxfixes3 libxrender1 libxxf86vm1)
# What builds the web page, and a browser for it.
packages+=(clang llvm)
command -v chromium >/dev/null || packages+=(chromium)
command -v c++ >/dev/null || packages+=(g++)
command -v npm >/dev/null || packages+=(nodejs npm)
# Blender 4.5 is built for this Python alone.
python3.11 -c 'import ensurepip' 2>/dev/null || packages+=(python3.11 python3.11-venv)

scripts/packages.sh "${packages[@]}"

tools=$PWD/target/test-tools
if ! cmp -s pyproject.toml "$tools/installed"; then
  python3.11 -m venv "$tools"
  "$tools/bin/pip" install --quiet 'pip>=25.1'
  "$tools/bin/pip" install --quiet --no-compile --group test
  npm install --silent --prefix "$tools" gltf-validator@2.0.0-dev.3.10
  cp pyproject.toml "$tools/installed"
fi
