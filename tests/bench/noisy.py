#!/usr/bin/env python3
"""Noisy pairs on one thread, by code point and without a bound, beside RapidFuzz and edlib at unit costs."""

import gzip
import random
import re
import unicodedata
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path

import edlib
import harness
from harness import duration, table, verdict
from rapidfuzz.distance import Levenshtein
from strings import Timing, agree, parse, write_pairs

Pairs = list[tuple[str, str]]
MILLION = 10**6


def spoken(text: str) -> str:
    """Lower case, with punctuation but apostrophes turned into spaces."""
    return " ".join("".join(" " if c != "'" and unicodedata.category(c)[0] == "P" else c for c in text.lower()).split())


def speech() -> Pairs:
    return [(spoken(r["reference"]), spoken(r[system])) for r in harness.rows("speech.jsonl.gz") for system in ("google", "microsoft")]


def reads() -> Pairs:
    return [(r["left"], r["right"]) for r in harness.rows("dna.jsonl.gz") if r["id"].startswith("real-read/")]


@cache
def source(name: str) -> str:
    """A million symbols of a real genome or of English prose, or so many random bases."""
    if name == "genome":
        with gzip.open(str(harness.data("genome.fa.gz")), "rt") as lines:
            return "".join(line.strip() for line in lines if not line.startswith(">"))[:MILLION]
    if name == "prose":
        # One revision of each document, so that the text does not repeat itself.
        texts = {r["id"].split(":")[-1]: r["left"] for r in harness.rows("revisions-text.jsonl.gz") if r["id"].startswith("rust-lang/rfcs")}
        return re.sub(r"\s+", " ", " ".join(texts.values()))[:MILLION]
    return "".join(random.Random(1).choices("ACGT", k=int(name)))


def noisy(name: str, share: float, block: int = 0) -> Pairs:
    """A text, and a copy with edits of the three kinds at that share of its symbols, less a block from its middle."""
    left, r = source(name), random.Random(2)
    letters = sorted(set(left) & set("ACGT" if name != "prose" else "abcdefghijklmnopqrstuvwxyz"))
    kept = left[: (len(left) - block) // 2] + left[(len(left) + block) // 2 :]
    right, done = [], 0
    for at in sorted(r.sample(range(len(kept)), int(share * len(kept)))):
        kind = r.randrange(3)
        right += [kept[done:at], "" if kind == 0 else r.choice([c for c in letters if kind == 1 or c != kept[at]])]
        done = at + (kind != 1)
    return [(left, "".join(right) + kept[done:])]


class Workload:
    def __init__(self, driver: Path, work: Path, name: str, make: Callable[[], Pairs]) -> None:
        self.driver, self.name, self.make = driver, name, make
        self.file = work / (re.sub(r"\W+", "-", name.replace("⁶", "6").replace("⁷", "7")) + ".pairs")
        if not self.file.exists():
            write_pairs(self.file, [(left.encode(), right.encode()) for left, right in make()])

    def command(self, costs: str) -> list[str | Path]:
        return [self.driver, "-file", self.file, "-bound", "inf", "-costs", costs]

    def ours(self, costs: str = "unit", edits: bool = False) -> Timing:
        return parse(harness.output(*self.command(costs), f"-edits={edits}"))

    def peer(self, distance: Callable[[str, str], float]) -> float:
        """Times a peer at unit costs, and compares its answers."""
        pairs, found = self.make(), Timing(0, [])

        def run() -> None:
            found.distances = [distance(left, right) for left, right in pairs]

        seconds = harness.best_of(1 if len(pairs) == 1 else 3, run)
        agree(self.name, self.ours(), found)
        return seconds

    def rapidfuzz(self) -> float:
        return self.peer(partial(Levenshtein.distance, score_hint=64))

    def peak_memory(self, costs: str) -> float:
        report = self.file.with_suffix(".time")
        harness.output("/usr/bin/time", "-f", "%M", "-o", report, *self.command(costs), "-time", "0s")
        return float(report.read_text()) / 1024


class Benchmark:
    def __init__(self, work: Path) -> None:
        self.workload = partial(Workload, harness.go_build("./tests/bench/strings", work), work)
        self.lines: list[list[str]] = []

    def row(self, w: Workload, costs: str, edits: bool, peer: str, seconds: float, most: float) -> float:
        """Adds a row whose target is at most that many times the peer's seconds."""
        ours = w.ours(costs, edits)
        if edits:
            agree(w.name, ours, w.ours(costs))
        ratio, what = ours.seconds / seconds, "script" if edits else "distance"
        goal = f"{most:.3g}×: {verdict(ratio <= most)}"
        self.lines.append([w.name, costs, what, duration(ours.seconds), f"{peer} {duration(seconds)}", f"{ratio:.3g}×", goal])
        return ours.seconds

    def speech(self) -> None:
        w = self.workload("speech", speech)
        script = w.peer(lambda left, right: len(Levenshtein.editops(left, right, score_hint=64)))
        self.row(w, "unit", False, "RapidFuzz", w.rapidfuzz(), 1 / 4)
        for costs, edits, most in [("unit", True, 1 / 4), ("ocr", False, 1), ("keyboard", False, 1), ("keyboard", True, 1.5)]:
            self.row(w, costs, edits, "RapidFuzz's script", script, most)

    def reads(self) -> None:
        w = self.workload("real-read", reads)
        self.row(w, "unit", True, "edlib's path", w.peer(lambda left, right: edlib.align(left, right, task="path")["editDistance"]), 1 / 5)

    def million(self, name: str, costs: str) -> None:
        for percent in (5, 10, 15):
            w = self.workload(f"{name}, 10⁶ at {percent}%", partial(noisy, name, percent / 100))
            peer = w.rapidfuzz()
            if percent < 15:
                distance = self.row(w, "unit", False, "RapidFuzz", peer, 1 / 15)
                self.row(w, "unit", True, "own distance", distance, 2)
            self.row(w, costs, percent > 5, "RapidFuzz", peer, 1 / 4 if percent == 5 else 1)

    def genome(self) -> None:
        self.million("genome", "dna")

    def prose(self) -> None:
        self.million("prose", "ocr")

    def blocks(self) -> None:
        w = self.workload("prose, 10⁶ at 1% less 20,000", partial(noisy, "prose", 0.01, 20_000))
        self.row(w, "ocr", False, "RapidFuzz", w.rapidfuzz(), 3)
        w = self.workload("prose, 10⁶ with 10 edits less 200,000", partial(noisy, "prose", 10 / 800_000, 200_000))
        self.row(w, "dear-substitutions", False, "own unit costs", w.ours().seconds, 10)

    def growth(self) -> None:
        # The genome is shorter than 10^7, so both are random bases.
        short = self.workload("random bases, 10⁶ at 5%", partial(noisy, str(MILLION), 0.05))
        long = self.workload("random bases, 10⁷ at 5%", partial(noisy, str(10 * MILLION), 0.05))
        self.row(long, "dna", False, "own 10⁶", short.ours("dna").seconds, 15)
        less, more = short.peak_memory("dna"), long.peak_memory("dna")
        goal = f"12×: {verdict(more <= 12 * less)}"
        self.lines.append([long.name, "dna", "memory", f"{more:.0f} MB", f"own 10⁶ {less:.0f} MB", f"{more / less:.3g}×", goal])


def main() -> None:
    real = ["speech", "reads", "genome", "prose", "blocks"] if harness.data("") else []
    benchmark = harness.run_parts(__doc__, Benchmark, *real, "growth")
    table(["Pairs", "Costs", "Result", "editbeam", "Beside", "Time ratio", "Target: at most"], benchmark.lines)


if __name__ == "__main__":
    main()
