#!/bin/sh
# Type-checks for macOS on Linux. The three C libraries need Apple's headers, so they are left out and nothing is linked.
set -eu
cd "$(dirname "$0")/.."
target=aarch64-apple-darwin

if [ ! -d "$(rustc --print target-libdir --target $target)" ]; then
    if [ -d target/debian-rust ] || ! rustup target add $target 2>/dev/null; then
        scripts/debian-rust.sh source
        export RUSTC="$PWD/target/debian-rust/rustc" RUSTC_BOOTSTRAP=1
        set -- -Zbuild-std=std,panic_unwind
    fi
fi
# A table for a library that a crate links takes the place of its build script.
ring=ring_core_$(cargo pkgid ring | sed 's/.*@//; s/\./_/g')_
exec cargo check --release --locked --features ros2 --target $target "$@" \
    --config "target.$target.lsl.rustc-cfg = []" \
    --config "target.$target.hidapi.rustc-cfg = ['hidapi']" \
    --config "target.$target.$ring.rustc-cfg = []"
