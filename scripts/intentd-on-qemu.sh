#!/bin/sh
# Runs the ARM binary in INTENTD_ARM_BIN on another processor, with the cross compiler's libraries.
exec qemu-aarch64 -L /usr/aarch64-linux-gnu "$INTENTD_ARM_BIN" "$@"
