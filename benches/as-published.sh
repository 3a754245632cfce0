#!/bin/sh
# Stands in for the binary, so that accuracy.py scores a pipeline's published form without being changed.
[ "$1" != train ] || set -- "$@" --as-published
exec "$INTENTD_BIN" "$@"
