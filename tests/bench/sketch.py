#!/usr/bin/env python3
"""Measures the size of sketches, their speed beside gzip, and how often they leave a pair undecided."""

import gzip
import json
import random
import re
import subprocess
from collections.abc import Callable
from functools import partial
from pathlib import Path

import harness

LARGE = 100_000_000


class Bench:
    def __init__(self, work: Path) -> None:
        self.work = work
        self.driver = harness.go_build("./tests/bench/sketch", work)
        self.editbeam = harness.go_build("./cmd/editbeam", work)
        self.texts = {
            "random words": self.keep("words", words),
            "random DNA": self.keep("dna", lambda: random.Random(1).randbytes(LARGE).translate(b"ACGT" * 64)),
            "period 1,000": self.keep("periodic", lambda: self.work.joinpath("words.txt").read_bytes()[:1000] * (LARGE // 1000)),
        }
        if genome := harness.data("genome.fa.gz"):
            self.texts["revisions-text"] = self.keep("prose", partial(revisions, "revisions-text.jsonl.gz"))
            self.texts["revisions-xml"] = self.keep("xml", partial(revisions, "revisions-xml.jsonl.gz"))
            self.texts["genome.fa.gz"] = self.keep("genome", lambda: b"".join(gzip.decompress(genome.read_bytes()).splitlines()[1:]))

    def keep(self, name: str, make: Callable[[], bytes]) -> Path:
        """Writes a text, plain and gzipped, unless an earlier run has."""
        path, packed = self.work / f"{name}.txt", self.work / f"{name}.txt.gz"
        if not packed.exists():
            path.write_bytes(make())
            packed.write_bytes(gzip.compress(path.read_bytes(), 6))
        return path

    def size(self, path: Path, length: int, k: int, unit: str = "codepoint") -> dict[str, float]:
        result: dict[str, float] = json.loads(harness.output(self.driver, "size", path, length, k, unit))
        return result

    def sizes(self) -> None:
        lines = []
        for k in (1, 2, 4, 8, 16, 32, 64, 128):
            found = [self.size(self.texts["random words"], n, k) for n in (10_000, 400_000, 10_000_000, LARGE)]
            lines.append([k, *(kilobytes(f["bytes"]) for f in found), harness.duration(found[-1]["compare"])])
        harness.table(["K", "Text of 10 KB", "400 KB", "10 MB", "100 MB", "Comparing two of 100 MB"], lines)

        lines = []
        units = [("random words", unit) for unit in ("word", "line", "grapheme")]
        for name, unit in [(name, "codepoint") for name in self.texts] + units:
            path = self.texts[name]
            limits = {n: limit for n, limit in ((400_000, 64_000), (LARGE, 128_000)) if path.stat().st_size >= n}
            means = {n: self.size(path, n, 8, unit)["bytes"] for n in limits}
            cells = [kilobytes(means[n]) if n in means else "" for n in (400_000, LARGE)]
            lines.append([name, unit, *cells, harness.verdict(all(means[n] <= limits[n] for n in means))])
        harness.table(["K = 8", "Unit", "400 KB", "100 MB", "Target: 64 and 128 KB"], lines)

    def speed(self) -> None:
        lines = []
        for name, path in self.texts.items():
            packed = f"{path}.gz"
            job = [self.editbeam, "sketch", "-q", "--workers", 1, "--max-edits", 8, "-i", path, "-o", self.work / "out", "--overwrite"]
            seconds = json.loads(harness.output(self.driver, "speed", packed))
            turns = [[harness.best_of(1, partial(harness.output, *c)) for c in (["gzip", "-t", packed], job)] for _ in range(2)]
            seconds["gzip"], seconds["job"] = map(min, zip(*turns, strict=True))
            megabytes = path.stat().st_size / 1e6
            speeds = [f"{megabytes / seconds[key]:,.0f}" for key in ("sketch", "job", "gzip", "go", "klauspost")]
            ratio = seconds["gzip"] / seconds["sketch"]
            lines.append([f"{name}, {megabytes:.0f} MB", *speeds, harness.verdict(ratio >= 1 / 3)])
        harness.table(["MB/s", "Library", "Job", "`gzip -t`", "Go's gzip", "klauspost's", "Target: a third of `gzip -t`"], lines)

    def trials(self) -> None:
        command = ["go", "test", "./kernels/sketch", "-run", "TestTrials", "-v", "-trials", "1500", "-longest", "400000"]
        log = subprocess.run(command, cwd=harness.ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout
        lines = [row.split(" | ") for row in re.findall(r": \| (.*) \|$", log, re.MULTILINE)]
        harness.table(["Undecided", "Within 8 edits", "The same, costs from 1 to 4", "Beyond 8 edits"], lines)


def words() -> bytes:
    """Returns lines of words that follow Zipf's law."""
    r = random.Random(9)
    vocabulary = ["".join(r.choices("etaoinshrdlucmfwypvbgk", k=r.randint(2, 10))) + r.choice(" " * 9 + "\n") for _ in range(50_000)]
    weights = [1 / rank for rank in range(1, len(vocabulary) + 1)]
    text = bytearray()
    while len(text) < LARGE:
        text += "".join(r.choices(vocabulary, weights, k=1_000_000)).encode()
    return bytes(text[:LARGE])


def revisions(name: str) -> bytes:
    rows = harness.rows(name)
    return "".join(row[side] for side in ("left", "right") for row in rows).encode()


def kilobytes(n: float) -> str:
    return f"{n / 1000:,.0f} KB"


def main() -> None:
    harness.run_parts(__doc__, Bench, "sizes", "speed", "trials")


if __name__ == "__main__":
    main()
