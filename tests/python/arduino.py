"""The Arduino sketch, compiled with Debian's Arduino core and run under simavr."""

import itertools
import re
import subprocess
from pathlib import Path

ROOT = Path(__file__).parents[2]
AVR = Path("/usr/share/arduino/hardware/arduino/avr")
OUTPUTS = ["forward", "back", "left", "right", "enable"]
OK, STOP = b"!ok\n", b"!stop\n"


class Board:
    def __init__(self, folder):
        self.firmware, self.simulator = folder / "sketch.elf", folder / "board"
        core = AVR / "cores/arduino"
        parts = "main.cpp wiring.c wiring_digital.c hooks.c HardwareSerial.cpp HardwareSerial0.cpp Print.cpp abi.cpp"
        flags = "-mmcu=atmega328p -DF_CPU=16000000L -Os -ffunction-sections -Wl,--gc-sections -fno-exceptions"
        flags += f" -DDECIMAL_DIG=__DECIMAL_DIG__ -I {core} -I {AVR}/variants/standard"
        sketch = ROOT / "examples/arduino/chair_switches/chair_switches.ino"
        strict = "-c -std=gnu++11 -Wall -Wextra -Werror -include Arduino.h -x c++"
        subprocess.run(["avr-g++", *flags.split(), *strict.split(), sketch, "-o", folder / "sketch.o"], check=True)
        sources = [core / part for part in parts.split()]
        link = ["avr-gcc", *flags.split(), "-w", "-std=gnu++11", folder / "sketch.o", *sources, "-o", self.firmware]
        subprocess.run(link, check=True)
        source = ROOT / "tests/arduino/board.c"
        subprocess.run(["cc", "-O2", source, "-lsimavr", "-lelf", "-o", self.simulator], check=True)

    def trace(self, events, until):
        """From (milliseconds, bytes or a word of board.c), the (milliseconds, high outputs) of each change, and the
        sketch's answers."""
        lines = [f"{at} {what if isinstance(what, str) else what.hex()}" for at, what in events] + [f"{until} end"]
        done = subprocess.run(
            [self.simulator, self.firmware], input="\n".join(lines), capture_output=True, text=True, check=True
        )
        found = re.findall(r"^([\d.]+) (\d+)$", done.stdout, re.MULTILINE)
        changes = [(float(at), {name for n, name in enumerate(OUTPUTS) if int(bits) >> n & 1}) for at, bits in found]
        return changes, bytes(map(int, re.findall(r"says (\d+)", done.stdout))).splitlines(keepends=True)

    def run(self, events, until, stuck=()):
        """The (milliseconds, switches that the chair sees closed) of each change, with `stuck` outputs always high."""
        high = [(at, outputs | set(stuck)) for at, outputs in [(0, set()), *self.trace(events, until)[0]]]
        seen = [(at, outputs - {"enable"} if "enable" in outputs else set()) for at, outputs in high]
        return [after for before, after in itertools.pairwise([(0, set()), *seen]) if after[1] != before[1]]


def line(linear, angular):
    """Long division by x^8 + x^2 + x + 1, which is not how the bridge or the sketch computes it."""
    body = f"{linear:+04},{angular:+04}".encode()
    remainder = int.from_bytes(body) << 8
    while remainder > 0xFF:
        remainder ^= 0x107 << (remainder.bit_length() - 9)
    return b"$%s*%02X\n" % (body, remainder)
