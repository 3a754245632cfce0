"""A pylsl outlet that a test feeds, in a process of its own.

liblsl can crash a process that destroys an outlet while it has a reader, so this process is killed instead.
"""

import os
import pickle
import subprocess
import sys


class FedOutlet:
    """Has the methods of `pylsl.StreamOutlet` that the tests use, and is in sight once made."""

    def __init__(self, lab, **stream):
        self.process = lab.spawn(sys.executable, __file__, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self._send(stream)
        self.wait_for_consumers(0)

    def _send(self, value):
        pickle.dump(value, self.process.stdin)
        self.process.stdin.flush()

    def push_sample(self, *words):
        self._send(("push_sample", words))

    def push_chunk(self, *words):
        self._send(("push_chunk", words))

    def wait_for_consumers(self, patience):
        self._send(("wait_for_consumers", [patience]))
        return pickle.load(self.process.stdout)


def serve(name, kind, labels, rate, form, source_id, unit):
    import pylsl

    info = pylsl.StreamInfo(name, kind, len(labels), rate, form, source_id)
    if any(labels):
        info.set_channel_labels(labels)
    if unit:
        info.set_channel_units([unit] * len(labels))
    outlet = pylsl.StreamOutlet(info)
    while sys.stdin.buffer.peek(1):
        method, words = pickle.load(sys.stdin.buffer)
        answer = getattr(outlet, method)(*words)
        if method == "wait_for_consumers":
            pickle.dump(answer, sys.stdout.buffer)
            sys.stdout.flush()
    os._exit(0)


if __name__ == "__main__":
    serve(**pickle.load(sys.stdin.buffer))
