#!/usr/bin/env python3
"""Times whole self-joins, Parquet to Parquet on one thread, beside RapidFuzz's cdist."""

import json
import os
import random
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import harness
import numpy
import pyarrow
import pyarrow.compute
import pyarrow.parquet
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cdist

WORD_LISTS = ["american-english-insane", "dutch", "french", "ngerman"]
LETTERS = "abcdefghijklmnopqrstuvwxyz"
SAMPLE_SECONDS = 2


def with_typos(count: int, make: Callable[[random.Random], str], letters: str = LETTERS) -> list[str]:
    """Returns distinct texts, a fifth of which are one or two edits from another."""
    r = random.Random(count)
    texts: dict[str, None] = {}
    while len(texts) < count:
        text = make(r)
        texts[text] = None
        if r.random() < 0.25:
            for _ in range(r.randint(1, 2)):
                at = r.randrange(len(text))
                text = text[:at] + r.choice(["", r.choice(letters)]) + text[at + r.randint(0, 1) :]
            texts[text] = None
    return r.sample(list(texts), count)


def name(r: random.Random) -> str:
    """Two words of two or three syllables, some of which are far more common than others."""

    def syllable() -> str:
        return r.choice("bcdddfghjklllmmmnnnprrrssstttvwz") + r.choice("aaaeeeiioouy") + r.choice(["", "", "", "n", "r", "l", "s"])

    return " ".join("".join(syllable() for _ in range(r.randint(2, 3))).title() for _ in range(2))


def url(r: random.Random) -> str:
    return "https://www.example.com/catalogue/item/" + "".join(r.choices(LETTERS, k=10)) + "/index.html"


def read(r: random.Random) -> str:
    return "".join(r.choices("ACGT", k=150))


FORM = "".join(random.Random(0).choices(LETTERS + "     ", k=1000))


def form(r: random.Random) -> str:
    return FORM[:300] + "".join(r.choices(LETTERS, k=24)) + FORM[300:]


def real_words(folder: Path, count: int) -> list[str]:
    if not all((folder / words).exists() for words in WORD_LISTS):
        print(f"{folder} lacks {', '.join(WORD_LISTS)}, so real words are left out", file=sys.stderr)
        return []
    words = {word for words in WORD_LISTS for word in (folder / words).read_text(encoding="utf-8").split()}
    return random.Random(1).sample(sorted(words), count)


@dataclass
class Workload:
    key: str
    title: str
    make: Callable[[], list[str]]
    bound: int = 2
    similarity: float = 0  # in place of the bound
    targeted: bool = False


@dataclass
class Run:
    seconds: float
    megabytes: float
    pairs: int
    candidates: int


def run_join(binary: Path, file: Path, out: Path, w: Workload) -> Run:
    bound = f"--min-similarity={w.similarity}" if w.similarity else f"--max-distance={w.bound}"
    # The peak memory of a child counts that of its parent, so time starts it.
    report = out.with_suffix(".time")
    start = time.perf_counter()
    harness.output("time", "-f", "%M", "-o", report, binary, "join", "-i", file, bound, "-o", out, "--overwrite", "--workers=1", "-q")
    seconds = time.perf_counter() - start
    manifest = json.loads((out / "_SUCCESS").read_text())
    return Run(seconds, int(report.read_text()) / 1000, manifest["rows"], manifest["counters"].get("candidates", 0))


def run_peer(file: Path, out: Path, w: Workload) -> float:
    """Compares the first rows with all, checks the join against that, and scales the time to each pair once."""
    texts = pyarrow.parquet.read_table(file)["text"].to_pylist()
    want: set[tuple[int, int]] = set()
    seconds, rows = 0.0, 0
    step = 256 if len(texts[0]) < 200 else 8
    while seconds < SAMPLE_SECONDS and rows < len(texts):
        start = time.perf_counter()
        if w.similarity:
            cutoff = w.similarity - 1e-6
            near = cdist(texts[rows : rows + step], texts, scorer=Levenshtein.normalized_similarity, score_cutoff=cutoff)
        else:
            near = cdist(texts[rows : rows + step], texts, scorer=Levenshtein.distance, score_cutoff=w.bound, dtype=numpy.uint8)
        seconds += time.perf_counter() - start
        want |= {(rows + i, j) for i, j in numpy.argwhere(near > 0 if w.similarity else near <= w.bound).tolist() if rows + i < j}
        rows = min(rows + step, len(texts))

    first = pyarrow.compute.field("left_id").isin([str(row) for row in range(rows)])
    got = pyarrow.parquet.read_table(out, filters=first).to_pylist()
    if sorted((int(p["left_id"]), int(p["right_id"])) for p in got) != sorted(want):
        sys.exit(f"{w.title}: the pairs of the first {rows} rows differ from RapidFuzz's")
    if any(p["distance"] != Levenshtein.distance(texts[int(p["left_id"])], texts[int(p["right_id"])]) for p in got):
        sys.exit(f"{w.title}: a distance differs from RapidFuzz's")
    return seconds / rows * (len(texts) - 1) / 2


def main() -> None:
    parser = harness.parser(__doc__)
    parser.add_argument("--words", type=Path, default=Path("/usr/share/dict"), help="folder of Debian's word lists")
    parser.add_argument("--only", nargs="*", help="keys of the workloads to run; with none, the inputs are only made")
    parser.add_argument("--binary", type=Path, default=os.environ.get("EDITBEAM_BINARY"), help="editbeam; built by default")
    args = parser.parse_args()
    binary = args.binary or harness.go_build("./cmd/editbeam", args.work)
    workloads = [
        Workload("words", "10⁶ real words, bound 2", lambda: real_words(args.words, 10**6), targeted=True),
        Workload("names", "10⁶ names, bound 2", lambda: with_typos(10**6, name), targeted=True),
        Workload("few-names", "10⁵ names, bound 2", lambda: with_typos(10**5, name)),
        Workload("similar", "10⁵ names, similarity 0.8", lambda: with_typos(10**5, name), similarity=0.8),
        Workload("urls", "10⁶ URLs that differ in 10 of 60 letters, bound 2", lambda: with_typos(10**6, url)),
        Workload("reads", "10⁵ DNA reads of 150, bound 8", lambda: with_typos(10**5, read, "ACGT"), 8),
        Workload("forms", "20,000 forms that differ in 24 of 1,024 letters, bound 5", lambda: with_typos(20_000, form), 5),
    ]
    lines, runs = [], {}
    for w in workloads:
        file, out = args.work / f"{w.key}.parquet", args.work / w.key
        if not file.exists() and (texts := w.make()):
            pyarrow.parquet.write_table(pyarrow.table({"id": range(len(texts)), "text": texts}), file)
        if not file.exists() or (args.only is not None and w.key not in args.only):
            continue
        runs[w.key] = run = run_join(binary, file, out, w)
        if run.seconds < 5:
            runs[w.key] = run = min(run, run_join(binary, file, out, w), key=lambda r: r.seconds)
        peer = run_peer(file, out, w)
        target = "50×, under 4 GB: " + harness.verdict(peer >= 50 * run.seconds and run.megabytes < 4000) if w.targeted else ""
        counts = [f"{n:,.0f}" for n in (run.candidates, run.pairs, run.megabytes)]
        lines.append([w.title, *counts, harness.duration(run.seconds), f"{peer:,.0f} s", f"{peer / run.seconds:,.0f}×", target])
    harness.table(["Workload", "Candidates", "Pairs", "Peak MB", "editbeam", "RapidFuzz, scaled", "Faster", "Target"], lines)
    if "names" in runs and "few-names" in runs:
        more, fewer = runs["names"], runs["few-names"]
        growth = more.seconds / fewer.seconds
        print(f"Ten times the names, with {more.pairs / fewer.pairs:.1f}× the pairs, take {growth:.1f}× the time.")
        print(f"The target is at most 15×: {harness.verdict(growth <= 15)}.")


if __name__ == "__main__":
    main()
