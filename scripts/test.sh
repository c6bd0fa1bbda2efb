#!/usr/bin/env bash
# Installs what the tests need, then runs them. Arguments go to `cargo test`.
set -euo pipefail
cd "$(dirname "$0")/.."

# A software adapter, a display with input and a window manager, a font, and programs that read our files.
packages=(mesa-vulkan-drivers libvulkan1 xvfb xdotool openbox libxkbcommon-x11-0 libxcursor1 libxi6 libxrandr2
  fonts-dejavu-core librsvg2-bin assimp-utils poppler-utils prusa-slicer)
command -v c++ >/dev/null || packages+=(g++)
command -v npm >/dev/null || packages+=(nodejs npm)
python3 -c 'import ensurepip' 2>/dev/null || packages+=(python3 python3-venv)

if command -v apt-get >/dev/null; then
  missing=()
  for package in "${packages[@]}"; do
    dpkg-query -W -f '${Status}\n' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  if ((${#missing[@]})); then
    as_root=(env DEBIAN_FRONTEND=noninteractive)
    ((EUID == 0)) || as_root=(sudo "${as_root[@]}")
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" apt-get install -y -qq --no-install-recommends "${missing[@]}"
  fi
else
  echo "No apt-get here. The tests fail without the equivalents of: ${packages[*]}" >&2
fi

tools=$PWD/target/test-tools
if [[ ! -e $tools/ready ]]; then
  python3 -m venv "$tools"
  "$tools/bin/pip" install --quiet 'vpype==1.15.*' 'pynrrd==1.*'
  npm install --silent --prefix "$tools" gltf-validator@2.0.0-dev.3.10
  touch "$tools/ready"
fi

PATH=$tools/bin:$PATH NODE_PATH=$tools/node_modules cargo test --locked "$@"
