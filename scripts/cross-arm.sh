#!/bin/sh
# Builds the release binary for 64-bit ARM Linux, in target/aarch64-unknown-linux-gnu/release.
# Arguments go to `cargo build`.
set -eu
cd "$(dirname "$0")/.."
target=aarch64-unknown-linux-gnu
toolchain=$PWD/target/debian-rust

# Debian's own compiler, where rustup cannot add the target. Installing it would conflict with rustup.
unpack_debian_rust() {
    mkdir -p "$toolchain/lists/partial" "$toolchain/cache" "$toolchain/debs"
    set -- -o "Dir::State::Lists=$toolchain/lists" -o "Dir::Cache=$toolchain/cache" -o APT::Sandbox::User="$(id -un)" \
        -o "APT::Architectures::=$(dpkg --print-architecture)" -o APT::Architectures::=arm64
    apt-get "$@" update -qq
    needs() { package=$1; shift; apt-cache "$@" depends "$package" | awk '$1 == "Depends:" { print $2 }'; }
    std=$(needs libstd-rust-web-dev "$@" | grep '^libstd-rust-web-')
    llvm=$(needs "$std" "$@" | grep '^libllvm')
    (cd "$toolchain/debs" &&
        apt-get "$@" download -qq rustc-web "$llvm" "$std" "$std:arm64" libstd-rust-web-dev libstd-rust-web-dev:arm64)
    for package in "$toolchain"/debs/*.deb; do dpkg -x "$package" "$toolchain"; done
    rm -r "$toolchain/debs" "$toolchain/lists" "$toolchain/cache"
    cat >"$toolchain/rustc" <<WRAPPER
#!/bin/sh
LD_LIBRARY_PATH="$toolchain/usr/lib:$toolchain/usr/lib/$(gcc -dumpmachine)" \\
    exec "$toolchain/usr/bin/rustc" --sysroot "$toolchain/usr" "\$@"
WRAPPER
    chmod +x "$toolchain/rustc"
}

scripts/install-missing.sh cmake g++ g++-aarch64-linux-gnu
if [ ! -d "$(rustc --print target-libdir --target $target)" ]; then
    [ -x "$toolchain/rustc" ] || rustup target add $target 2>/dev/null || unpack_debian_rust
    [ ! -x "$toolchain/rustc" ] || export RUSTC="$toolchain/rustc"
fi
CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc exec cargo build --release --locked --target $target "$@"
