#!/bin/sh
# Runs a command with a fresh `wine`, in a network namespace with no way out: a fault in confining LSL would multicast.
# Wine's server owns the sockets, so it starts and ends in there too.
set -eu
if [ "${1:-}" != --inside ]; then
    "$(dirname "$0")/install-missing.sh" wine64 iproute2 g++-mingw-w64-x86-64-posix
    [ "$(id -u)" = 0 ] && as_root= || as_root=--map-root-user
    exec unshare --net $as_root "$0" --inside "$@"
fi
shift
ip link set lo up

home=$(mktemp -d)
server=/usr/lib/wine/wineserver64
export PATH="$home/bin:$PATH" WINEPREFIX="$home/prefix" WINEDEBUG=-all LC_ALL=C.UTF-8
export WINEDLLOVERRIDES="mscoree,mshtml,winemenubuilder.exe="
unset DISPLAY WAYLAND_DISPLAY
end_the_server() { $server --kill || true; $server --wait; }
trap 'end_the_server; rm -rf "$home"' EXIT
trap exit INT TERM
mkdir "$home/bin"
printf '#!/bin/sh\nexec /usr/lib/wine/wine64 "$@"\n' >"$home/bin/wine"
chmod +x "$home/bin/wine"

wine wineboot --init >"$home/log" 2>&1 || { cat "$home/log" >&2; exit 1; }
wine winecfg -v win10
# Windows that are never drawn need no screen.
wine reg add 'HKCU\Software\Wine\Drivers' /v Graphics /d null /f >/dev/null
end_the_server
# Wine links Documents and the like to the real ones.
find "$WINEPREFIX/drive_c/users" -type l -exec rm {} \; -exec mkdir {} \;
# Rust's standard library needs this from Windows, and Wine 8 lacks it.
shim=$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll
printf 'EXPORTS\nProcessPrng = advapi32.SystemFunction036\n' >"$home/shim.def"
[ -e "$shim" ] || x86_64-w64-mingw32-gcc-posix -shared -o "$shim" "$home/shim.def"

$server --persistent
# Started now, Wine's own services do not hold a later program's pipes open.
wine wineboot </dev/null >/dev/null 2>&1
"$@"
