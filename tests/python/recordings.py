"""Writes files as other programs do, and reads them back through intentd."""

import json
import struct
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

FORMATS = {"float32": "<f4", "double64": "<f8", "int16": "<i2", "int32": "<i4"}
MOTOR = ["FC5", "FC6", "F3", "F4"]


def summary_of(intentd, path, *options):
    return json.loads(intentd("inspect", path, "--json", *options))


def as_table(intentd, source, folder, *options):
    """What intentd makes of a file: its summary, and its CSV as pandas reads it."""
    intentd("convert", source, folder / "table.csv", "--force", *options)
    return summary_of(intentd, source, *options), pd.read_csv(folder / "table.csv", dtype={"event_label": str})


def values(summary, table):
    return table.iloc[:, 1 : 1 + len(summary["channels"])].to_numpy()


def labels(summary):
    return [event["label"] for event in summary["events"]]


def assert_events(events, onsets, durations, labels, tolerance=1e-6):
    assert [event["label"] for event in events] == list(labels)
    np.testing.assert_allclose([event["onset"] for event in events], onsets, atol=tolerance)
    np.testing.assert_allclose([event["duration"] for event in events], durations, atol=tolerance)


def noise(samples, channels, seed=0):
    return np.random.default_rng(seed).normal(0, 10, (samples, channels)).round(2)


def pulses(samples, codes, width=1):
    """A column of zeros with `codes` at the samples that are its keys."""
    column = np.zeros(samples)
    for sample, code in codes.items():
        column[sample : sample + width] = code
    return column


def arrivals(samples, rate, burst):
    """The time at which each sample's burst arrived."""
    number = np.arange(samples) // burst
    return (number + 1) * burst / rate + np.random.default_rng(1).uniform(0, 0.03, samples)[number]


@dataclass
class Stream:
    name: str
    kind: str
    rate: float
    stamps: list
    rows: list
    labels: list = field(default_factory=list)
    form: str = "float32"
    unit: str = ""
    source_id: str = ""
    host: str = "lab"


def headset(seconds=20, rate=128, **changes):
    count = seconds * rate
    usual = {"name": "Headset", "kind": "EEG", "rate": changes.pop("stated", rate), "labels": MOTOR}
    return Stream(**usual | {"stamps": 5000 + np.arange(count) / rate, "rows": noise(count, 4)} | changes)


def cues(words, start=5001, **changes):
    usual = {"name": "Cues", "kind": "Markers", "rate": 0, "form": "string", "rows": [[word] for word in words]}
    return Stream(**usual | {"stamps": start + 5.0 * np.arange(len(words))} | changes)


def write_xdf(path, *streams):
    """As LabRecorder would."""

    def chunk(tag, content):
        return struct.pack("<BIH", 4, len(content) + 2, tag) + content

    def cells(row, form):
        if form == "string":
            return b"".join(bytes([1, len(text.encode())]) + text.encode() for text in row)
        return np.asarray(row, FORMATS[form]).tobytes()

    parts = [b"XDF:", chunk(1, b"<info><version>1.0</version><datetime>2024-07-04T13:12:43+0200</datetime></info>")]
    for number, stream in enumerate(streams, 1):
        channels = "".join(f"<channel><label>{x}</label><unit>{stream.unit}</unit></channel>" for x in stream.labels)
        fields = {"name": stream.name, "type": stream.kind, "source_id": stream.source_id, "hostname": stream.host}
        fields |= {"channel_count": len(stream.rows[0]), "nominal_srate": stream.rate, "channel_format": stream.form}
        fields |= {"desc": f"<channels>{channels}</channels>" if channels else ""}
        header = "".join(f"<{key}>{value}</{key}>" for key, value in fields.items())
        parts.append(chunk(2, struct.pack("<I", number) + f"<info>{header}</info>".encode()))
        rows = zip(stream.stamps, stream.rows, strict=True)
        samples = b"".join(struct.pack("<Bd", 8, stamp) + cells(row, stream.form) for stamp, row in rows)
        parts.append(chunk(3, struct.pack("<IBI", number, 4, len(stream.rows)) + samples))
    path.write_bytes(b"".join(parts))
    return path


def write_gdf(path, names, digits, events, rate=250):
    """GDF 1.99 as in the BCI Competition IV: ±100 µV in 16 bits. Each event is a sample, a code and a length."""
    count = len(names)
    fixed = bytearray(256)
    fixed[:8] = b"GDF 1.99"
    struct.pack_into("<QH", fixed, 168, (732_329 << 32) + (1 << 31), 0)
    struct.pack_into("<H", fixed, 184, count + 1)
    struct.pack_into("<qIIH", fixed, 236, len(digits), 1, rate, count)
    ranges = np.repeat([-100, 100, -32768, 32767], count).astype("<f8").tobytes()
    signals = b"".join(name.encode().ljust(16) for name in names) + bytes(86 * count)
    signals += struct.pack("<H", 4275) * count + ranges + bytes(80 * count)
    signals += np.repeat([1, 3], count).astype("<u4").tobytes() + bytes(32 * count)
    samples, codes, lengths = np.array(events).T
    table = struct.pack("<If", 3 + (len(events) << 8), rate) + (samples + 1).astype("<u4").tobytes()
    table += codes.astype("<u2").tobytes() + bytes(2 * len(events)) + lengths.astype("<u4").tobytes()
    path.write_bytes(fixed + signals + digits.astype("<i2").tobytes() + table)
    return path
