#!/bin/sh
# Links for Windows with the LLD that comes with Rust. MinGW's own linker takes minutes, and then fails.
lld=$(rustc --print sysroot)/lib/rustlib/$(rustc --print host-tuple)/bin/gcc-ld
exec x86_64-w64-mingw32-gcc-posix -B "$lld" -fuse-ld=lld "$@"
