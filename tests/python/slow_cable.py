"""Two interfaces, `near` and `far`, with a delay between them: `slow_cable.py SECONDS`. Not every kernel has netem."""

import collections
import contextlib
import fcntl
import os
import select
import struct
import sys
import time

TUNSETIFF, TAP_WITHOUT_HEADER = 0x400454CA, 0x1002


def interface(name):
    end = os.open("/dev/net/tun", os.O_RDWR)
    fcntl.ioctl(end, TUNSETIFF, struct.pack("16sH", name, TAP_WITHOUT_HEADER))
    return end


near, far, under_way = interface(b"near"), interface(b"far"), collections.deque()
print(flush=True)
while True:
    patience = max(0, under_way[0][0] - time.monotonic()) if under_way else None
    for end in select.select([near, far], [], [], patience)[0]:
        under_way.append((time.monotonic() + float(sys.argv[1]), far if end == near else near, os.read(end, 65536)))
    while under_way and under_way[0][0] <= time.monotonic():
        with contextlib.suppress(OSError):  # The other end is not up yet.
            os.write(*under_way.popleft()[1:])
