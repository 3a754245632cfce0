#!/bin/sh
# Installs those of the named Debian packages whose contents are not on this machine yet.
set -eu

is_present() {
    case $1 in
    libfaketime) ls /usr/lib/*/faketime/libfaketimeMT.so.1 ;;
    python3-venv) python3 -c 'import ensurepip' ;;
    systemd) command -v systemd-analyze ;;
    g++-aarch64-linux-gnu) command -v aarch64-linux-gnu-g++ ;;
    g++-mingw-w64-x86-64-posix) command -v x86_64-w64-mingw32-g++-posix ;;
    wine64) test -x /usr/lib/wine/wine64 ;;
    qemu-user) command -v qemu-aarch64 ;;
    iproute2) command -v ip ;;
    gcc-avr) command -v avr-g++ ;;
    avr-libc | arduino-core-avr | libsimavr-dev | libelf-dev) dpkg -s "$1" | grep 'ok installed' ;;
    chromium) command -v chromium || command -v google-chrome ;;
    *) command -v "$1" ;;
    esac >/dev/null 2>&1
}

missing=
for package in "$@"; do
    is_present "$package" || missing="$missing $package"
done
[ -n "$missing" ] || exit 0
if ! command -v apt-get >/dev/null; then
    echo "Install these with your system's package manager, then try again:$missing" >&2
    exit 1
fi
echo "Installing:$missing" >&2
[ "$(id -u)" = 0 ] && as_root= || as_root=sudo
$as_root apt-get update -qq
# shellcheck disable=SC2086
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
