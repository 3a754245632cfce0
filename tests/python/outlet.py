"""A pylsl outlet in a process of its own, so that a test can stall or kill it: `outlet.py SETTINGS.json`."""

import json
import sys
import time
from pathlib import Path

import numpy as np
import pylsl

settings = json.loads(Path(sys.argv[1]).read_text())
samples, rate, chunk = np.load(settings["samples"]), settings["rate"], settings["chunk"]
info = pylsl.StreamInfo(settings["name"], "EEG", samples.shape[1], rate, settings["format"], settings["id"])
channels = info.desc().append_child("channels")
for label, unit in settings["channels"]:
    channel = channels.append_child("channel")
    for key, value in (("label", label), ("unit", unit), ("type", "EEG")):
        channel.append_child_value(key, value)
outlet = pylsl.StreamOutlet(info)
outlet.wait_for_consumers(600)
start = pylsl.local_clock()
for first in range(0, len(samples), chunk):
    block = samples[first : first + chunk]
    end = (first + len(block)) / rate
    time.sleep(max(0, start + end / settings["speed"] - pylsl.local_clock()))
    outlet.push_chunk(block.tolist(), start + end + settings["clock_offset"])
time.sleep(600)
