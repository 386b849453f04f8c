#!/usr/bin/env python3
"""Short values and units on one thread, beside RapidFuzz, polars-ds and StringZilla. Answers are compared."""

import json
import os
import random
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import harness
import numpy as np
import strings
from harness import duration, table, verdict
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

Pairs = Sequence[tuple[str, str]]
Timing = tuple[float, Any]  # seconds, and an array of distances
LATIN = "abcdefghijklmnopqrstuvwxyz"
ALPHABETS = {
    "ASCII": LATIN,
    "Cyrillic": "".join(map(chr, range(0x430, 0x450))),
    "Chinese": "".join(map(chr, range(0x4E00, 0x4E00 + 3000))),
}
AMINO_ACIDS = "ARNDCQEGHILKMFPSTWYV"
GAP = 2


def substitution(a: str, b: str) -> int:
    """From 1 to 4, without symmetry or the triangle inequality, as in strings/costs.go."""
    return 0 if a == b else 1 + (ord(a) * 7 + ord(b) * 13 + ord(a) // 4 + ord(b) // 2) % 4


def random_pairs(count: int, length: int, letters: str, similar: bool) -> Pairs:
    """Returns unrelated pairs, or pairs that are one or two edits apart."""
    r, pairs = random.Random(length), []
    for _ in range(count):
        left = r.choices(letters, k=length)
        right = list(left) if similar else r.choices(letters, k=length)
        for _ in range(r.randint(1, 2) if similar else 0):
            at, kind = r.randrange(len(right)), r.randrange(3)
            right[at : at + (kind != 1)] = [] if kind == 0 else [r.choice(letters)]
        pairs.append(("".join(left), "".join(right)))
    return pairs


def public(name: str) -> Pairs:
    return [(r["left"], r["right"]) for r in harness.rows(name + ".jsonl.gz")]


def timed(action: Callable[[], Any]) -> Timing:
    return harness.best_of(2, action), np.asarray(action()).ravel()


def by_turns(*runs: Callable[[], Timing]) -> list[Timing]:
    """Returns the best of each run. They take turns, so that a slow spell of the machine hits all alike."""
    rounds = [[run() for run in runs] for _ in range(3)]
    return [min(timings, key=lambda t: t[0]) for timings in zip(*rounds, strict=True)]


def agree(what: str, ours: Timing, *others: Timing) -> None:
    if not all(np.array_equal(ours[1], other[1]) for other in others):
        raise SystemExit(f"{what}: the distances differ")


class Benchmark:
    def __init__(self, work: Path) -> None:
        self.work = work
        self.driver = harness.go_build("./tests/bench/short", work)
        self.single_driver = harness.go_build("./tests/bench/strings", work)

    def save(self, name: str, pairs: Pairs) -> Path:
        file = self.work / f"{name}.pairs"
        strings.write_pairs(file, [(left.encode(), right.encode()) for left, right in pairs])
        return file

    def matrix(self, name: str, letters: str) -> Path:
        rules = [{"from": a, "to": b, "cost": substitution(a, b)} for a in letters for b in letters if a != b]
        file = self.work / f"{name}.json"
        file.write_text(json.dumps({"version": 1, "insert": GAP, "delete": GAP, "substitute": 1, "rules": rules}))
        return file

    def ours(self, file: Path, *flags: str | Path | int) -> Timing:
        out = self.work / "distances"
        return float(harness.output(self.driver, "-file", file, "-out", out, *flags)), np.fromfile(out)

    def singly(self, file: Path, *flags: str | Path | int) -> Timing:
        timing = strings.parse(harness.output(self.single_driver, "-file", file, *flags))
        return timing.seconds, np.array([np.inf if d < 0 else d for d in timing.distances])

    def weights(self) -> None:
        dna = [(left.decode(), right.decode()) for left, right in strings.mutated(100_000, 150, 3)]
        lines = []
        for name, pairs, bound in [("short-dna", dna, 10), ("typos", public("typos"), 5)]:
            if pairs:
                file = self.save(name, pairs)
                flags = ("-bound", bound, "-costs", self.matrix(name, "".join(sorted({c for pair in pairs for c in "".join(pair)}))))
                unit = min(run(file, "-bound", bound)[0] for run in (self.ours, self.singly))
                ours, single = self.ours(file, *flags), self.singly(file, *flags)
                agree(name, ours, single)
                times = map(duration, (ours[0], single[0], unit))
                lines.append([f"{name}, bound {bound}", *times, f"{ours[0] / unit:.1f}×", verdict(ours[0] <= 3 * unit)])
        header = ["Substitutions from 1 to 4, gaps 2", "In lanes", "A pair at a time", "Unit costs", "Time ratio", "Target: at most 3×"]
        table(header, lines)

    def job(self) -> None:
        pairs = public("typos")
        if not pairs:
            return
        # The pairs are repeated so that start-up does not hide their cost.
        binary, file = harness.go_build("./cmd/editbeam", self.work), self.work / "typos.jsonl"
        file.write_text("".join(json.dumps({"left": left, "right": right}) + "\n" for left, right in pairs) * 30)
        command = (binary, "score", "--input", file, "--output", self.work / "typos-scores", "--overwrite")
        unit = harness.best_of(3, lambda: harness.output(*command))
        keyboard = harness.best_of(3, lambda: harness.output(*command, "--costs", "keyboard"))
        line = ["typos, 30 times", duration(keyboard), duration(unit), f"{keyboard / unit:.1f}×", verdict(keyboard <= 2 * unit)]
        table(["Whole job", "keyboard", "Unit costs", "Time ratio", "Target: at most 2×"], [line])

    def pairs(self) -> None:
        lines = [self.pairs_line(alphabet, similar) for alphabet in ALPHABETS for similar in (True, False)]
        table(["200,000 pairs of 10 symbols", "editbeam", "RapidFuzz", "polars-ds", "Faster than the best", "Target: no slower"], lines)

    def pairs_line(self, alphabet: str, similar: bool) -> list[str]:
        os.environ["POLARS_MAX_THREADS"] = "1"  # which polars reads when it is imported
        import polars
        import polars_ds

        name = f"{alphabet}, {'similar' if similar else 'unrelated'}"
        pairs = random_pairs(200_000, 10, ALPHABETS[alphabet], similar)
        left, right = map(list, zip(*pairs, strict=True))
        frame = polars.DataFrame({"left": left, "right": right})
        file = self.save(name.replace(", ", "-"), pairs)
        ours, *peers = by_turns(
            lambda: self.ours(file),
            lambda: timed(lambda: process.cpdist(left, right, scorer=Levenshtein.distance, workers=1)),
            lambda: timed(lambda: frame.select(polars_ds.str_leven("left", "right", as_bytes=alphabet == "ASCII"))),
        )
        agree(name, ours, *peers)
        ratio = min(seconds for seconds, _ in peers) / ours[0]
        return [name, *(duration(seconds) for seconds, _ in [ours, *peers]), f"{ratio:.1f}×", verdict(ratio >= 1)]

    def units(self) -> None:
        pairs = public("revisions-text")
        if not pairs:
            return
        file, lines = self.save("revisions-text", pairs), []
        targets = {"codepoint": 4, "line": 10, "word": 20, "grapheme": 20}
        runs = by_turns(*(partial(self.ours, file, "-bound", 100, "-unit", unit) for unit in ("byte", *targets)))
        by_byte = runs[0][0]
        for (unit, target), (seconds, _) in zip(targets.items(), runs[1:], strict=True):
            ratio = seconds / by_byte
            lines.append([unit, duration(seconds), duration(by_byte), f"{ratio:.1f}×", f"{target}×: {verdict(ratio <= target)}"])
        table(["revisions-text, bound 100", "Time", "By byte", "Time ratio", "Target: at most"], lines)

    def cross(self) -> None:
        lines = [self.cross_line(count, length) for count, length in [(2000, 10), (500, 100)]]
        table(["All against all, 20 letters under a matrix", "editbeam", "StringZilla", "Faster", "Target: no slower"], lines)

    def cross_line(self, count: int, length: int) -> list[str]:
        import stringzilla
        import stringzillas

        classes, scores = np.zeros(256, dtype=np.uint8), np.zeros((32, 32), dtype=np.int8)
        for i, a in enumerate(AMINO_ACIDS):
            classes[ord(a)] = i
            scores[i, : len(AMINO_ACIDS)] = [-substitution(a, b) for b in AMINO_ACIDS]
        one_core = stringzillas.DeviceScope(cpu_cores=1)
        engine = stringzillas.NeedlemanWunschScores(classes, scores, -GAP, -GAP, one_core)

        name, pairs = f"{count:,} values of {length}", random_pairs(count, length, AMINO_ACIDS, similar=False)
        left, right = (stringzilla.Strs(list(side)) for side in zip(*pairs, strict=True))
        out = np.zeros((count, count), dtype=np.int64)
        seconds, found = timed(lambda: engine(left, right, device=one_core, out=out))
        ours = self.ours(self.save(f"all-{length}", pairs), "-call", "all", "-costs", self.matrix("amino-acids", AMINO_ACIDS))
        agree(name, ours, (seconds, -found))
        return [name, duration(ours[0]), duration(seconds), f"{seconds / ours[0]:.1f}×", verdict(ours[0] <= seconds)]


def main() -> None:
    harness.run_parts(__doc__, Benchmark, "weights", "job", "pairs", "units", "cross")


if __name__ == "__main__":
    main()
