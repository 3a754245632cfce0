#!/usr/bin/env python3
"""Packs the Windows program in INTENTD_WINDOWS_BIN, with the licences, as a zip in the folder given."""

import json
import os
import subprocess
import sys
import zipfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
CARGO = ["--locked", "--features", "ros2", "--manifest-path", str(ROOT / "Cargo.toml")]
TARGET = "x86_64-pc-windows-gnu"
MINGW = Path("/usr/share/doc/mingw-w64-common/copyright")
Crate = dict[str, Any]


def cargo(*words: str) -> str:
    return subprocess.check_output(["cargo", *words, *CARGO], text=True)


def linked_crates() -> list[Crate]:
    tree = cargo("tree", "--target", TARGET, "--edges", "normal,no-proc-macro", "--prefix", "none")
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    known = json.loads(cargo("metadata", "--format-version", "1", "--filter-platform", TARGET))["packages"]
    return [crate for crate in known if (crate["name"], f"v{crate['version']}") in linked]


def notices(crates: Iterable[Crate]) -> str:
    """Each crate's terms, then each distinct licence text once, under the names of those that carry it."""
    terms, texts = [], {MINGW.read_text(): ["The MinGW-w64 runtime"]}
    for crate in crates:
        name = f"{crate['name']} {crate['version']}"
        terms.append(f"{name}: {crate['license']}, https://crates.io/crates/{crate['name']}")
        for path in sorted(Path(crate["manifest_path"]).parent.rglob("*")):
            # hidapi's C library, with its choice of licences, is not linked on Windows.
            is_linked = "etc/hidapi" not in path.as_posix()
            if is_linked and path.is_file() and path.name.upper().startswith(("LICEN", "COPYING", "NOTICE")):
                texts.setdefault(path.read_text(errors="replace").strip(), []).append(name)
    parts = [f"{'=' * 78}\n{', '.join(dict.fromkeys(names))}\n\n{text}" for text, names in texts.items()]
    return "\n\n".join([(HERE / "THIRD-PARTY.txt").read_text() + "\n".join(terms), *parts]) + "\n"


def main(folder: str) -> None:
    crates = linked_crates()
    (version,) = (crate["version"] for crate in crates if not crate["source"])
    texts = {
        "README.txt": (HERE / "README.txt").read_text(),
        "LICENSE-MIT.txt": (ROOT / "LICENSE-MIT").read_text(),
        "LICENSE-APACHE.txt": (ROOT / "LICENSE-APACHE").read_text(),
        "THIRD-PARTY.txt": notices(crate for crate in crates if crate["source"]),
    }
    path = Path(folder) / f"intentd_{version}_windows_x64.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(os.environ["INTENTD_WINDOWS_BIN"], "intentd.exe")
        for name, text in texts.items():
            archive.writestr(name, text.replace("\n", "\r\n"))
    print(path)


if __name__ == "__main__":
    main(*sys.argv[1:])
