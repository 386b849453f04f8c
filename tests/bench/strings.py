#!/usr/bin/env python3
"""Strings on one thread, beside edlib, WFA2, RapidFuzz, parasail and a scalar band. Answers are compared.

editbeam and RapidFuzz compare code points. The other peers know only bytes, so they are checked against editbeam by byte.
"""

import random
import statistics
import struct
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import harness
from harness import duration, table, verdict
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

Pairs = list[tuple[bytes, bytes]]
PARASAIL = ["nw_banded", "nw_striped_16", "nw_scan_16", "nw_diag_16", "nw_striped_32", "nw_scan_32"]
SHAPES = ["random", "periodic", "nearly-periodic"]
BY_BYTE = ("-unit", "byte")
PATIENCE = 2.5  # seconds, as in strings_peers.cpp


@dataclass
class Workload:
    name: str
    bound: int
    file: Path

    def __str__(self) -> str:
        return f"{self.name}, bound {self.bound:,}"

    def pairs(self) -> Pairs:
        data, at, texts = self.file.read_bytes(), 0, []
        while at < len(data):
            (size,) = struct.unpack_from("<I", data, at)
            texts.append(data[at + 4 : at + 4 + size])
            at += 4 + size
        return list(zip(texts[::2], texts[1::2], strict=True))


@dataclass
class Timing:
    seconds: float
    distances: list[float]


def mutated(count: int, length: int, edits: int) -> Pairs:
    r = random.Random(length)
    to_dna = bytes(b"ACGT"[i % 4] for i in range(256))
    pairs = []
    for _ in range(count):
        left = r.randbytes(length).translate(to_dna)
        right = bytearray(left)
        for _ in range(edits):
            at, kind = r.randrange(len(right)), r.randrange(3)
            others = b"ACGT".replace(right[at : at + 1], b"")
            right[at : at + (kind != 1)] = b"" if kind == 0 else bytes([r.choice(others)])
        pairs.append((left, bytes(right)))
    return pairs


def public(name: str, prefix: str = "") -> Pairs:
    return [(r["left"].encode(), r["right"].encode()) for r in harness.rows(name + ".jsonl.gz") if r["id"].startswith(prefix)]


def write_pairs(file: Path, pairs: Pairs) -> None:
    file.write_bytes(b"".join(struct.pack("<I", len(side)) + side for pair in pairs for side in pair))


def workloads(work: Path) -> list[Workload]:
    sources: list[tuple[str, list[int], Callable[[], Pairs]]] = [
        ("typos", [5], partial(public, "typos")),
        ("revisions-text", [100, 1000], partial(public, "revisions-text")),
        ("real-strain", [1000], partial(public, "dna", "real-strain/")),
        ("real-read", [2000], partial(public, "dna", "real-read/")),
        ("long-dna", [100], partial(mutated, 10, 10**6, 50)),
        ("short-dna", [10], partial(mutated, 100_000, 150, 3)),
    ]
    found = []
    for name, bounds, make in sources:
        file = work / f"{name}.pairs"
        if not file.exists() and (pairs := make()):
            write_pairs(file, pairs)
        found += [Workload(name, bound, file) for bound in bounds if file.exists()]
    return found


def parse(printed: str) -> Timing:
    seconds, *distances = map(float, printed.split())
    return Timing(seconds, distances)


def timed(driver: Path, w: Workload, *flags: str) -> Timing:
    return parse(harness.output(driver, "-file", w.file, "-bound", w.bound, *flags))


def generated(driver: Path, shape: str, length: int, count: int, *flags: str) -> Timing:
    """Times pairs that the driver makes up, 50 edits apart."""
    return parse(harness.output(driver, "-shape", shape, "-bound", 200, "-length", length, "-count", count, *flags))


def rapidfuzz(w: Workload) -> Timing:
    """The better of RapidFuzz with and without a hint, in its own loop over the pairs."""
    left, right = ([text.decode() for text in side] for side in zip(*w.pairs(), strict=True))
    runs = []
    for hint in (1, None):
        found: list[Any] = []

        def run(hint: int | None = hint, found: list[Any] = found) -> None:
            found[:] = [process.cpdist(left, right, scorer=Levenshtein.distance, score_cutoff=w.bound, score_hint=hint, workers=1)]

        seconds = harness.best_of(3, run)
        runs.append(Timing(seconds, [d if d <= w.bound else -1 for d in found[0]]))
    return min(runs, key=lambda t: t.seconds)


def agree(what: object, ours: Timing, theirs: Timing) -> None:
    if ours.distances != theirs.distances:
        raise SystemExit(f"{what}: the distances differ")


class Benchmark:
    def __init__(self, work: Path) -> None:
        self.driver = harness.go_build("./tests/bench/strings", work)
        self.peers = harness.cpp_build("strings_peers", "-fopenmp", "-I/usr/include/wfa2lib", "-ledlib", "-lwfa2", "-lparasail")
        self.work, self.workloads = work, workloads(harness.folder("strings"))

    def ours(self, w: Workload, *flags: str) -> Timing:
        return timed(self.driver, w, *flags)

    def peer(self, w: Workload, routine: str) -> Timing:
        return parse(harness.output(self.peers, w.file, routine, w.bound))

    def unit(self) -> None:
        lines, ratios, weighted = [], [], []
        for w in self.workloads:
            ours, by_byte, peers = self.ours(w), self.ours(w, *BY_BYTE), [self.peer(w, "edlib"), self.peer(w, "wfa2"), rapidfuzz(w)]
            for own, peer in zip([by_byte, by_byte, ours], peers, strict=True):
                agree(w, own, peer)
            fastest = min(peer.seconds for peer in peers)
            ratios.append(fastest / ours.seconds)
            lines.append([w, *(duration(t.seconds) for t in [ours, by_byte, *peers]), f"{ratios[-1]:.1f}×", verdict(ratios[-1] >= 1)])
            if w.bound == 100:
                seconds = self.ours(w, "-costs", "weighted").seconds
                weighted.append([w, duration(seconds), duration(fastest), f"{seconds / fastest:.2f}×", verdict(seconds <= 4 * fastest)])
        mean = statistics.geometric_mean(ratios)
        lines.append(["geometric mean", "", "", "", "", "", f"{mean:.1f}×", f"1.5×: {verdict(mean >= 1.5)}"])
        header = ["Unit costs", "editbeam", "editbeam by byte", "edlib", "WFA2", "RapidFuzz", "Faster than the best", "Target: no slower"]
        table(header, lines)
        table(["Costs from 1 to 4", "editbeam", "Best peer, unit costs", "Time ratio", "Target: at most 4×"], weighted)

    def scalar(self) -> None:
        lines = []
        for w in self.workloads:
            target = {"revisions-text": 30, "real-read": 5}.get(w.name)
            if target or w.name == "long-dna":
                ours, plain = self.ours(w, "-costs", "weighted", *BY_BYTE), self.ours(w, "-scalar")
                agree(w, ours, plain)
                ratio = plain.seconds / ours.seconds
                goal = f"{target}×: {verdict(ratio >= target)}" if target else "none"
                lines.append([w, duration(ours.seconds), duration(plain.seconds), f"{ratio:,.0f}×", goal])
        table(["Costs from 1 to 4", "editbeam by byte", "Scalar band", "Faster", "Target"], lines)

    def parasail(self) -> None:
        lines = []
        for w in self.workloads:
            ours, best, best_name = self.ours(w, "-costs", "uniform-gaps", *BY_BYTE), PATIENCE, ""
            longest = max(len(left) for left, _ in w.pairs())
            # A whole table of 10^10 cells cannot finish in time, and 16 bits cannot hold the corners of a long one.
            for name in [n for n in PARASAIL if n == "nw_banded" or longest < (16_000 if "16" in n else 100_000)]:
                peer = self.peer(w, name)
                exact = peer.distances == ours.distances[: len(peer.distances)]
                if name == "nw_banded" and not exact:
                    raise SystemExit(f"{w}: the distances differ from parasail's")
                if exact and len(peer.distances) == len(ours.distances) and peer.seconds < best:
                    best, best_name = peer.seconds, name
            over = "" if best_name else "over "
            shown = f"{over}{duration(best)}" + (f" ({best_name})" if best_name else "")
            lines.append([w, duration(ours.seconds), shown, f"{over}{best / ours.seconds:,.1f}×", verdict(ours.seconds < best)])
        table(["Substitutions from 1 to 4, gaps 2", "editbeam by byte", "parasail's best", "Faster", "Target: faster"], lines)

    def rules(self) -> None:
        lines = []
        for w in self.workloads:
            if w.name == "revisions-text" and w.bound == 100:
                for unit in ("codepoint", "byte"):
                    turns = [[self.ours(w, "-costs", name, "-unit", unit).seconds for name in ("ocr", "ocr-singles")] for _ in range(3)]
                    whole, singles = map(min, zip(*turns, strict=True))
                    ratio = whole / singles
                    lines.append([f"{w}, by {unit}", duration(whole), duration(singles), f"{ratio:.1f}×", verdict(ratio <= 3)])
        table(["The ocr preset", "All rules", "Single-symbol rules", "Time ratio", "Target: at most 3×"], lines)

    def growth(self) -> None:
        lengths, lines = [10**5, 10**6, 10**7, 10**8], []
        for shape in SHAPES:
            made = partial(generated, self.driver, shape)
            agree(shape, made(lengths[0], 3, "-costs", "weighted"), made(lengths[0], 3, "-scalar"))
            for costs in ("unit", "weighted"):
                # Every length gets 10^8 symbols in all, so that none is read from the cache.
                runs = [made(n, 10**8 // n, "-costs", costs) for n in lengths]
                if any(d < 0 for run in runs for d in run.distances):
                    raise SystemExit(f"{shape}: a pair with 50 edits is beyond 200")
                times = [run.seconds * 10 for run in runs]
                rise = max(later / earlier for i, earlier in enumerate(times) for later in times[i + 1 :])
                lines.append([f"{shape}, {costs}", *(f"{t:.3f}" for t in times), f"{rise:.2f}×", verdict(rise <= 1.5)])
        table(["ns per symbol, 50 edits", "10⁵", "10⁶", "10⁷", "10⁸", "Worst rise", "Target: at most 1.5×"], lines)


def main() -> None:
    harness.run_parts(__doc__, Benchmark, "unit", "scalar", "parasail", "rules", "growth")


if __name__ == "__main__":
    main()
