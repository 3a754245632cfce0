#!/bin/sh
# Runs a command where `wine` works, in a network namespace with no way out: under Wine, a fault in confining LSL
# would multicast. Wine's server owns the sockets, so it starts and ends in there too.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
if [ "${1:-}" != --inside ]; then
    "$root/scripts/install-missing.sh" wine64 iproute2 g++-mingw-w64-x86-64-posix
    mkdir -p "$root/target/wine"
    [ "$(id -u)" = 0 ] && as_root= || as_root=--map-root-user
    # One at a time, or the second would use the server in the first one's namespace.
    # shellcheck disable=SC2086
    exec flock --close "$root/target/wine" unshare --net $as_root "$0" --inside "$@"
fi
shift
ip link set lo up

home=$root/target/wine
mkdir -p "$home/bin" "$home/prefix"
ln -sf /usr/lib/wine/wine64 "$home/bin/wine"
export PATH="$home/bin:$PATH" WINEPREFIX="$home/prefix" WINEDEBUG=-all LC_ALL=C.UTF-8
export WINEDLLOVERRIDES="mscoree,mshtml,winemenubuilder.exe="
unset DISPLAY WAYLAND_DISPLAY
end_the_server() { /usr/lib/wine/wineserver --kill && /usr/lib/wine/wineserver --wait || true; }
trap end_the_server EXIT
trap exit INT TERM
end_the_server

# Rust's standard library needs this from Windows, and Wine 8 lacks it.
shim=$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll
if [ ! -e "$home/ready" ]; then
    # With a home of its own, or its Documents would be the real one.
    HOME=$home wine wineboot --init
    # Windows that are never drawn need no screen.
    wine reg add 'HKCU\Software\Wine\Drivers' /v Graphics /d null /f >/dev/null
    printf 'EXPORTS\nProcessPrng = advapi32.SystemFunction036\n' >"$home/shim.def"
    [ -e "$shim" ] || x86_64-w64-mingw32-gcc-posix -shared -o "$shim" "$home/shim.def"
    end_the_server
    touch "$home/ready"
fi
/usr/lib/wine/wineserver --persistent
# Started now, Wine's own services do not hold a later program's pipes open.
wine wineboot </dev/null >/dev/null 2>&1
"$@"
