#!/bin/sh
# Unpacks Debian's Rust compiler in target/debian-rust, for cross-builds where rustup cannot add the target.
# Installing it would conflict with rustup. `arm64` adds that standard library; `source` adds its source, and clippy.
set -eu
cd "$(dirname "$0")/.."
part=$1
toolchain=$PWD/target/debian-rust
[ ! -e "$toolchain/has-$part" ] || exit 0

mkdir -p "$toolchain/lists/partial" "$toolchain/cache" "$toolchain/debs"
set -- -o "Dir::State::Lists=$toolchain/lists" -o "Dir::Cache=$toolchain/cache" -o APT::Sandbox::User="$(id -un)" \
    -o "APT::Architectures::=$(dpkg --print-architecture)" -o APT::Architectures::=arm64
apt-get "$@" update -qq
needs() { package=$1; shift; apt-cache "$@" depends "$package" | awk '$1 == "Depends:" { print $2 }'; }
std=$(needs libstd-rust-web-dev "$@" | grep '^libstd-rust-web-')
llvm=$(needs "$std" "$@" | grep '^libllvm')
case $part in
arm64) more="$std:arm64 libstd-rust-web-dev:arm64" ;;
source) more="rust-web-src rust-web-clippy" ;;
esac
# shellcheck disable=SC2086
(cd "$toolchain/debs" && apt-get "$@" download -qq rustc-web "$llvm" "$std" libstd-rust-web-dev $more)
for package in "$toolchain"/debs/*.deb; do dpkg -x "$package" "$toolchain"; done
rm -r "$toolchain/debs" "$toolchain/lists" "$toolchain/cache"

libraries="$toolchain/usr/lib:$toolchain/usr/lib/$(gcc -dumpmachine)"
cat >"$toolchain/rustc" <<WRAPPER
#!/bin/sh
LD_LIBRARY_PATH="$libraries" exec "$toolchain/usr/bin/rustc" --sysroot "$toolchain/usr" "\$@"
WRAPPER
cat >"$toolchain/cargo-clippy" <<WRAPPER
#!/bin/sh
LD_LIBRARY_PATH="$libraries" SYSROOT="$toolchain/usr" exec "$toolchain/usr/bin/cargo-clippy" "\$@"
WRAPPER
chmod +x "$toolchain/rustc" "$toolchain/cargo-clippy"
touch "$toolchain/has-$part"
