#!/usr/bin/env bash
# Builds the web page into web/dist, and installs what that needs. It then may: `serve` it on localhost, `test` it,
# `check` its source, or `benchmark` it. Further arguments go to that step.
set -euo pipefail
cd "$(dirname "$0")/.."
root=$PWD

scripts/packages.sh clang llvm $(command -v npm >/dev/null || echo nodejs npm)

# Threads need a standard library that is built with atomics, and so its source.
has_source() { [[ -d $(rustc --print sysroot)/lib/rustlib/src/rust/library/std ]]; }
use_toolchain() {
  local own=$root/target/web-toolchain
  if [[ ! -x $own/bin/cargo ]]; then
    has_source && return
    rustup component add rust-src 2>/dev/null && has_source && return
    if ! command -v micromamba >/dev/null; then
      echo "The page needs the source of Rust's standard library. Install rustup or micromamba, and run this again." >&2
      exit 1
    fi
    micromamba create --quiet --yes --prefix "$own" --channel conda-forge \
      rust=1.96.0 rust-src=1.96.0 rust-std-wasm32-unknown-unknown=1.96.0
  fi
  # conda-forge's Rust would look for conda-forge's linker.
  export PATH=$own/bin:$PATH CARGO_TARGET_X86_64_UNKNOWN_LINUX_GNU_LINKER=cc
}

# Runs a cargo command on the module.
on_module() (
  use_toolchain
  flags=(-Ctarget-feature=+atomics,+bulk-memory,+simd128 "--remap-path-prefix=$HOME=~" "--remap-path-prefix=$root=.")
  # The stack is as large as that of a program's main thread.
  for argument in --shared-memory --import-memory --max-memory=4294967296 -zstack-size=8388608 \
    --export={__wasm_init_tls,__tls_size,__tls_align,__tls_base,__heap_base}; do
    flags+=("-Clink-arg=$argument")
  done
  CARGO_ENCODED_RUSTFLAGS=$(IFS=$'\x1f' && echo "${flags[*]}")
  # meshopt's headers for WebAssembly lack these.
  CFLAGS_wasm32_unknown_unknown="-matomics -mbulk-memory"
  for function in floorf ceilf log2f frexpf ldexpf cosf; do
    CFLAGS_wasm32_unknown_unknown+=" -D$function=__builtin_$function"
  done
  export CARGO_ENCODED_RUSTFLAGS CFLAGS_wasm32_unknown_unknown AR_wasm32_unknown_unknown=llvm-ar RUSTC_BOOTSTRAP=1
  cargo "$1" --locked --profile web --lib --package engrain-web --target wasm32-unknown-unknown --target-dir target/web \
    -Zbuild-std=std,panic_abort "${@:2}"
)

build() {
  on_module build
  local module=target/web/wasm32-unknown-unknown/web/engrain_web.wasm
  if [[ $module -nt web/build/src/core/engrain.js ]]; then
    cargo run --quiet --locked --package engrain-web --features bindgen -- "$module" web/build/src/core
  fi
  cd web
  if ! cmp -s package-lock.json node_modules/installed; then
    npm ci --silent
    cp package-lock.json node_modules/installed
  fi
  npx tsc --build
  node build/tools/assemble.js
}

case ${1-build} in
  build) build ;;
  serve | benchmark) build; node "build/tools/$1.js" "${@:2}" ;;
  test) build; npx playwright test "${@:2}" ;;
  check) on_module clippy -- -D warnings; build; npx prettier --check .; npx eslint . ;;
  *) echo "usage: scripts/web.sh [serve [PORT] | test | check | benchmark MODEL]" >&2; exit 2 ;;
esac
