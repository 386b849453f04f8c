#!/usr/bin/env python3
"""Measures how a cascade's time grows, and how well learned costs rank corrections."""

import json
import random
import zlib
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import harness
import pyarrow as pa
import pyarrow.parquet as pq
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

BOUND = 10
EDITS = 8
PAIRS = 50
SIZES = [100, 1000]
REAL = [("typos", 5), ("revisions-text", 10), ("revisions-text", 100)]
GROWTH_TARGET = 15
CANDIDATE_EDITS = 3

Pair = tuple[str, str]

# The ruleset of the paper's Figure 2: runs of a letter merge and split.
RUNS = json.dumps({"symmetric": True, "rules": [{"from": c * n, "to": c, "cost": 1} for c in "itu" for n in (2, 3)]})


def edited(rng: random.Random, letters: str, size: int) -> Pair:
    """Returns a random text and a copy with EDITS single edits."""
    left = rng.choices(letters, k=size)
    right = left.copy()
    for _ in range(EDITS):
        at = rng.randrange(len(right))
        removed, added = rng.choice([(0, 1), (1, 0), (1, 1)])
        right[at : at + removed] = rng.choices(letters, k=added)
    return "".join(left), "".join(right)


def timed(driver: Path, workload: dict[str, object]) -> tuple[float, list[float]]:
    path = harness.folder("rules") / "workload.json"
    path.write_text(json.dumps(workload))
    result = json.loads(harness.output(driver, path))
    return result["seconds"], result["distances"]


def generated(ocr: str) -> Iterator[tuple[str, str, list[list[Pair]]]]:
    """Yields the name and the costs of each workload, and its pairs of each of SIZES."""
    for name, costs, letters in [("Runs of three letters", RUNS, "itu"), ("`ocr`", ocr, "abcdefghijklmnopqrstuvwxyz    ")]:
        rng = random.Random(1)
        yield name, costs, [[edited(rng, letters, size) for _ in range(PAIRS)] for size in SIZES]


def public(name: str) -> list[Pair]:
    return [(row["left"], row["right"]) for row in harness.rows(f"{name}.jsonl.gz")]


def growth(driver: Path, ocr: str) -> None:
    lines = []
    for name, costs, sets in generated(ocr):
        answers = []
        for no_kernel in (False, True):
            (short, a), (long, b) = (timed(driver, {"Costs": costs, "Bound": BOUND, "NoKernel": no_kernel, "Pairs": p}) for p in sets)
            answers.append(a + b)
            times, ratio = (harness.duration(short), harness.duration(long)), long / short
            lines.append([name, "no" if no_kernel else "yes", *times, f"{ratio:.1f}×", harness.verdict(ratio <= GROWTH_TARGET)])
        if answers[0] != answers[1]:
            raise SystemExit(f"{name}: the kernel changed a distance")
    harness.table(["Cascade, bound 10", "Kernel", "100 symbols", "1,000 symbols", "Ratio", f"Target: {GROWTH_TARGET}×"], lines)


def real(driver: Path, ocr: str) -> None:
    lines = []
    for name, bound in REAL:
        pairs = public(name)
        (once, a), (cascade, b) = (timed(driver, {"Costs": ocr, "Bound": bound, "Once": o, "Pairs": pairs}) for o in (True, False))
        if any(x >= 0 and not 0 <= y <= x for x, y in zip(a, b, strict=True)):
            raise SystemExit(f"{name}: a cascade costs more than an alignment")
        cheaper = sum(x != y for x, y in zip(a, b, strict=True))
        times = (harness.duration(seconds * len(pairs)) for seconds in (once, cascade))
        lines.append([f"`{name}`", bound, f"{len(pairs):,}", *times, cheaper])
    harness.table(["`ocr` preset", "Bound", "Pairs", "Once", "Cascade", "Pairs that a cascade makes cheaper"], lines)


def write_pairs(path: Path, pairs: list[Pair]) -> Path:
    pq.write_table(pa.table({"left": [p[0] for p in pairs], "right": [p[1] for p in pairs]}), path)
    return path


def candidates(typos: list[str], words: list[str]) -> list[Pair]:
    """Pairs each misspelling with every word within CANDIDATE_EDITS unit edits."""
    found = []
    for first in range(0, len(typos), 2000):
        part = typos[first : first + 2000]
        near = process.cdist(part, words, scorer=Levenshtein.distance, score_cutoff=CANDIDATE_EDITS, dtype="uint8") <= CANDIDATE_EDITS
        found += [(part[i], words[j]) for i, j in zip(*near.nonzero(), strict=True)]
    return found


def first_places(test: list[Pair], pairs: list[Pair], distances: list[float]) -> tuple[float, float]:
    """Returns how often the correction is first alone, and first with ties drawn by lot."""
    scored: dict[str, dict[str, float]] = defaultdict(dict)
    for (typo, word), distance in zip(pairs, distances, strict=True):
        scored[typo][word] = distance
    alone = by_lot = 0.0
    for typo, correction in test:
        least = min(scored[typo].values(), default=None)
        best = [word for word, distance in scored[typo].items() if distance == least]
        if correction in best:
            alone, by_lot = alone + (len(best) == 1), by_lot + 1 / len(best)
    return alone / len(test), by_lot / len(test)


def ranking(editbeam: Path, work: Path) -> None:
    halves: tuple[list[Pair], list[Pair]] = ([], [])
    for row in harness.rows("typos.jsonl.gz"):
        halves[zlib.crc32(row["right"].encode()) % 2].append((row["left"], row["right"]))
    train, test = halves
    words = sorted({right for _, right in train + test})
    pairs = candidates(sorted({left for left, _ in test}), words)
    known, scored = write_pairs(work / "train.parquet", train), write_pairs(work / "candidates.parquet", pairs)
    (work / "swap.yaml").write_text("transpose: 1\n")
    tables = {"Unit": "", "Unit, with `transpose: 1`": str(work / "swap.yaml"), "`keyboard`": "keyboard"}
    for length in (1, 2, 3):
        path = work / f"learned-{length}.yaml"
        harness.output(editbeam, "costs", "learn", "-q", "-i", known, "--max-rule-length", length, "-o", path, "--overwrite")
        tables["Learned" if length == 2 else f"Learned, `--max-rule-length {length}`"] = str(path)
    shares = {}
    for name, table in tables.items():
        harness.output(editbeam, "score", "-q", "-i", scored, "--costs", table, "-o", work / "ranked", "--overwrite")
        parts = sorted((work / "ranked").glob("part-*.parquet"))
        shares[name] = first_places(test, pairs, [d for part in parts for d in pq.read_table(part)["distance"].to_pylist()])
    print(f"Learned from {len(train):,} pairs; {len(test):,} misspellings ranked among {len(words):,} words.\n")
    harness.table(["Costs", "First alone", "First, ties drawn by lot"], ([name, f"{a:.1%}", f"{b:.1%}"] for name, (a, b) in shares.items()))
    print(f"Target: learned costs beat unit costs: {harness.verdict(shares['Learned'][1] > shares['Unit'][1])}\n")


def main() -> None:
    args = harness.parser(__doc__, ["speed", "ranking"]).parse_args()
    work = args.work
    editbeam = harness.go_build("./cmd/editbeam", work)
    have_data = harness.data("typos.jsonl.gz") is not None
    if "speed" in args.only:
        driver = harness.go_build("./tests/bench/rules", work)
        ocr = harness.output(editbeam, "costs", "ocr")
        growth(driver, ocr)
        if have_data:
            real(driver, ocr)
    if "ranking" in args.only and have_data:
        ranking(editbeam, work)


if __name__ == "__main__":
    main()
