#!/usr/bin/env python3
"""How long a clinic of 100 people with 50 visits each takes to list. INTENTD_BIN names the binary."""

import json
import os
import re
import statistics
import subprocess
import tempfile
import time
import urllib.request
from datetime import UTC, datetime, timedelta
from pathlib import Path

ROOT = Path(__file__).parents[1]
BINARY = os.environ.get("INTENTD_BIN", ROOT / "target/release/intentd")
TEMPLATE = ROOT / "tests/fixtures/clinic-v1/P01"
PEOPLE, VISITS, REPEATS, LIMIT_S = 100, 50, 9, 1.0


def populate(clinic: Path) -> None:
    """Each visit has a result of every kind."""
    person = json.loads((TEMPLATE / "person.json").read_text())
    visit = json.loads(next((TEMPLATE / "results").iterdir()).read_text())
    for number in range(PEOPLE):
        results = clinic / f"P{number:03}/results"
        results.mkdir(parents=True)
        (results.parent / "person.json").write_text(json.dumps(person | {"name": f"P{number:03}"}))
        for week in range(VISITS):
            day = datetime(2025, 1, 6, 10, tzinfo=UTC) + timedelta(weeks=week)
            stem = f"{day:%Y-%m-%d_%H-%M-%S}_visit"
            (results / f"{stem}.json").write_text(json.dumps(visit | {"id": stem, "started": int(day.timestamp())}))


def timed(url: str) -> tuple[list[float], bytes]:
    opener, seconds = urllib.request.build_opener(urllib.request.ProxyHandler({})), []
    for _ in range(REPEATS):
        began = time.perf_counter()
        body = opener.open(url).read()
        seconds.append(time.perf_counter() - began)
    return seconds, body


def main() -> None:
    with tempfile.TemporaryDirectory() as clinic:
        populate(Path(clinic))
        words = [str(BINARY), "clinic", "--dir", clinic, "--listen", "127.0.0.1:0"]
        with subprocess.Popen(words, stderr=subprocess.PIPE, text=True) as daemon:
            try:
                url = next(found[0] for line in daemon.stderr or [] if (found := re.search(r"http://\S+", line)))
                listing, people = timed(f"{url}/v1/people")
                history, person = timed(f"{url}/v1/people/P050")
            finally:
                daemon.terminate()
    assert [row["visits"] for row in json.loads(people)] == [VISITS] * PEOPLE
    assert len(json.loads(person)["visits"]) == VISITS
    for what, seconds in (f"{PEOPLE} people with {VISITS} visits each", listing), ("One person's visits", history):
        print(f"{what}: median {1000 * statistics.median(seconds):.0f} ms, slowest {1000 * max(seconds):.0f} ms")
    if max(listing) > LIMIT_S:
        raise SystemExit(f"The list took more than {LIMIT_S} s.")


if __name__ == "__main__":
    main()
