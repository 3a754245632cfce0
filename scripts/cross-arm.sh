#!/bin/sh
# Builds the release binary for 64-bit ARM Linux, in target/aarch64-unknown-linux-gnu/release.
# Arguments go to `cargo build`.
set -eu
cd "$(dirname "$0")/.."
target=aarch64-unknown-linux-gnu

scripts/install-missing.sh cmake g++ g++-aarch64-linux-gnu
if [ ! -d "$(rustc --print target-libdir --target $target)" ]; then
    if [ -d target/debian-rust ] || ! rustup target add $target 2>/dev/null; then
        scripts/debian-rust.sh arm64
        export RUSTC="$PWD/target/debian-rust/rustc"
    fi
fi
CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc exec cargo build --release --locked --target $target "$@"
