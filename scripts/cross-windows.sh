#!/bin/sh
# Runs `cargo build`, `clippy` or `test` for 64-bit Windows, in target/x86_64-pc-windows-gnu/release.
# The first argument is the verb, and the rest go to cargo.
set -eu
cd "$(dirname "$0")/.."
target=x86_64-pc-windows-gnu
verb=$1
shift

scripts/install-missing.sh cmake g++ g++-mingw-w64-x86-64-posix
cargo=cargo
if [ ! -d "$(rustc --print target-libdir --target $target)" ]; then
    if [ -d target/debian-rust ] || ! rustup target add $target 2>/dev/null; then
        # Debian has no standard library for Windows, so it is built from source, as are the two objects that frame it.
        scripts/debian-rust.sh source
        toolchain=$PWD/target/debian-rust
        export RUSTC="$toolchain/rustc" RUSTC_BOOTSTRAP=1
        objects=$("$RUSTC" --print target-libdir --target $target)
        mkdir -p "$objects"
        for name in rsbegin rsend; do
            [ -e "$objects/$name.o" ] || "$RUSTC" --target $target --emit obj -o "$objects/$name.o" \
                "$toolchain/usr/lib/rustlib/src/rust/library/rtstartup/$name.rs"
        done
        set -- -Zbuild-std=std,panic_unwind "$@"
        [ "$verb" != clippy ] || cargo=$toolchain/cargo-clippy
    fi
fi
export CARGO_TARGET_X86_64_PC_WINDOWS_GNU_LINKER=x86_64-w64-mingw32-gcc-posix
export CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER="$PWD/scripts/with-wine.sh wine"
exec "$cargo" "$verb" --release --locked --target $target "$@"
