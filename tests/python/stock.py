"""LSL programs as people run them, with no config file. They multicast, so run them only on a `network.Computer`."""

import json
import sys
import time

import numpy as np
import pylsl
from live import EPOC


def say(value):
    print(json.dumps(value), flush=True)


def look(wanted):
    """Each stream's name and id, once `wanted` have answered or after some seconds."""
    streams = pylsl.resolve_bypred("true()", minimum=int(wanted), timeout=6)
    say({"liblsl": pylsl.library_version(), "ids": {stream.name(): stream.source_id() for stream in streams}})


def follow(source_id):
    """A controller, which leaves it to liblsl to recover a lost stream."""
    inlet = pylsl.StreamInlet(pylsl.resolve_byprop("source_id", source_id)[0])
    while True:
        if sample := inlet.pull_sample(1)[0]:
            say(sample[0])


def headset(name, source_id):
    info = pylsl.StreamInfo(name, "EEG", len(EPOC), 128, "float32", source_id)
    info.set_channel_labels(EPOC)
    outlet, noise, due = pylsl.StreamOutlet(info), np.random.default_rng(0), pylsl.local_clock()
    say("publishing")
    while True:
        due += 8 / 128
        time.sleep(max(0, due - pylsl.local_clock()))
        outlet.push_chunk(noise.normal(4200, 10, (8, len(EPOC))).tolist(), due)


{"look": look, "follow": follow, "headset": headset}[sys.argv[1]](*sys.argv[2:])
