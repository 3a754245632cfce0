#!/bin/sh
# Packs the release binary, or INTENTD_BIN, as a .deb in the folder given (target/ by default).
set -eu
umask 022
root=$(cd "$(dirname "$0")/../.." && pwd)
binary=${INTENTD_BIN:-$root/target/release/intentd}
version=$("$binary" --version | cut -d' ' -f2)
architecture=$(dpkg --print-architecture)
stage=$(mktemp -d)
trap 'rm -r "$stage"' EXIT
chmod 755 "$stage"

put() { install -D -m 644 "$1" "$stage/$2"; }
install -D "$binary" "$stage/usr/bin/intentd"
put "$root/systemd/intentd@.service" lib/systemd/system/intentd@.service
put "$root/systemd/intentd.sysusers" usr/lib/sysusers.d/intentd.conf
install -D -m 644 -t "$stage/lib/udev/rules.d" "$root"/packaging/udev/*.rules
"$binary" completions bash | put /dev/stdin usr/share/bash-completion/completions/intentd
"$binary" completions zsh | put /dev/stdin usr/share/zsh/vendor-completions/_intentd
"$binary" completions fish | put /dev/stdin usr/share/fish/vendor_completions.d/intentd.fish
put "$root/packaging/deb/copyright" usr/share/doc/intentd/copyright
cp -r "$root/README.md" "$root"/LICENSE-* "$root/docs" "$root/config" "$stage/usr/share/doc/intentd"
install -d "$stage/etc/intentd"
install -D "$root/packaging/deb/postinst" "$stage/DEBIAN/postinst"

cat >"$stage/DEBIAN/control" <<CONTROL
Package: intentd
Version: $version
Architecture: $architecture
Maintainer: The intentd authors
Section: science
Priority: optional
Depends: libc6 (>= $(getconf GNU_LIBC_VERSION | cut -d' ' -f2)), libgcc-s1, libstdc++6
Recommends: bluez
Description: real-time motor imagery daemon for Emotiv headsets
 Decodes imagined movement from EEG and publishes left, right or rest on
 WebSocket and Lab Streaming Layer. Research software, not a medical device.
CONTROL
dpkg-deb --root-owner-group -Zgzip --build "$stage" "${1:-$root/target}/intentd_${version}_$architecture.deb"
