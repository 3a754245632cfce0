#!/bin/sh
# Packs the release binary, or INTENTD_BIN, as a .deb in the folder given (target/ by default).
set -eu
umask 022
root=$(cd "$(dirname "$0")/../.." && pwd)
binary=${INTENTD_BIN:-$root/target/release/intentd}

# The binary says what the package is for. One for another processor is asked through qemu.
case $(LC_ALL=C readelf --file-header "$binary") in
*AArch64*) architecture=arm64 ;;
*X86-64*) architecture=amd64 ;;
*) architecture=$(dpkg --print-architecture) ;;
esac
intentd=$binary
[ "$architecture" = "$(dpkg --print-architecture)" ] || intentd=$root/scripts/intentd-on-qemu.sh
export INTENTD_ARM_BIN="$binary"
version=$("$intentd" --version)
version=${version#* }
glibc=$(readelf --version-info "$binary" | grep -o 'GLIBC_[0-9.][0-9.]*' | cut -d_ -f2 | sort -V | tail -n 1)

stage=$(mktemp -d)
trap 'rm -r "$stage"' EXIT
chmod 755 "$stage"

put() { install -D -m 644 "$1" "$stage/$2"; }
install -D "$binary" "$stage/usr/bin/intentd"
install -D -m 644 -t "$stage/lib/systemd/system" "$root"/systemd/*.service
put "$root/systemd/intentd.sysusers" usr/lib/sysusers.d/intentd.conf
install -D -m 644 -t "$stage/lib/udev/rules.d" "$root"/packaging/udev/*.rules
"$intentd" completions bash | put /dev/stdin usr/share/bash-completion/completions/intentd
"$intentd" completions zsh | put /dev/stdin usr/share/zsh/vendor-completions/_intentd
"$intentd" completions fish | put /dev/stdin usr/share/fish/vendor_completions.d/intentd.fish
put "$root/packaging/deb/copyright" usr/share/doc/intentd/copyright
cp -r "$root/README.md" "$root"/LICENSE-* "$root/docs" "$root/config" "$root/examples" "$stage/usr/share/doc/intentd"
find "$stage/usr/share/doc" -name __pycache__ -prune -exec rm -r {} +
put "$root/systemd/lsl-network.conf" usr/share/doc/intentd/systemd/lsl-network.conf
put "$root/packaging/deb/needrestart.conf" etc/needrestart/conf.d/intentd.conf
install -d "$stage/etc/intentd"
(cd "$root/packaging/deb" && install -D -t "$stage/DEBIAN" postinst prerm postrm)
echo /etc/needrestart/conf.d/intentd.conf >"$stage/DEBIAN/conffiles"

cat >"$stage/DEBIAN/control" <<CONTROL
Package: intentd
Version: $version
Architecture: $architecture
Maintainer: The intentd authors
Section: science
Priority: optional
Depends: libc6 (>= $glibc), libgcc-s1, libstdc++6
Recommends: bluez
Description: real-time motor imagery daemon for Emotiv headsets
 Decodes imagined movement from EEG and publishes left, right or rest on
 WebSocket and Lab Streaming Layer. Research software, not a medical device.
CONTROL
dpkg-deb --root-owner-group -Zgzip --build "$stage" "${1:-$root/target}/intentd_${version}_$architecture.deb"
