#!/usr/bin/env bash
# Installs what the tests need, then runs them all. Or some: `rust`, `python`, `blender` or `web`, with its runner's arguments.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/tools.sh
tools=$PWD/target/test-tools
export PATH=$tools/bin:$PATH NODE_PATH=$tools/node_modules

# Every build here is of the whole workspace with its tests, so that each crate is compiled once.
test_rust() { cargo test --locked --workspace "$@"; }

build_wheel() {
  test_rust --no-run --quiet
  rm -rf target/test-wheel
  maturin build --quiet --locked --manifest-path python/Cargo.toml --features as-tested --out target/test-wheel
  ENGRAIN_WHEEL=$(echo "$PWD"/target/test-wheel/*.whl)
  export ENGRAIN_WHEEL ENGRAIN_BINARY=$PWD/target/debug/engrain
}

# It is installed to one side, where Blender cannot find it in place of the one in its extension.
test_python() {
  pip install --quiet --no-deps --target target/test-wheel/site "$ENGRAIN_WHEEL"
  PYTHONPATH=$PWD/target/test-wheel/site pytest python/tests "$@"
}

test_blender() { pytest blender/tests "$@"; }

# The page's files are compared with those of the command.
test_web() { test_rust --no-run --quiet; scripts/web.sh test "$@"; }

# Much of the page's build has work for only one core, so it goes beside the other.
build_all() {
  scripts/web.sh &
  test_rust --no-run
  wait $!
}

# Each of these mostly waits for one thread.
test_front_ends() {
  (test_python; test_blender) &
  scripts/web.sh test
  wait $!
}

case ${1-all} in
  all) build_all; test_rust; build_wheel; test_front_ends ;;
  web) test_web "${@:2}" ;;
  python | blender) build_wheel; "test_$1" "${@:2}" ;;
  rust) test_rust "${@:2}" ;;
  *) test_rust "$@" ;;
esac
