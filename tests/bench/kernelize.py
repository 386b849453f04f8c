#!/usr/bin/env python3
"""Twenty cost tables over one corpus: from the pairs each time, and from stored kernels. Answers are compared."""

import json
import random
from functools import partial
from pathlib import Path

import harness
import pyarrow as pa
import pyarrow.parquet as pq
from harness import duration, table

TABLES, COPIES, BOUND = 20, 4, 20
SYNTAXES = ["text", "json", "xml"]
LIMITS = [f"--max-edits={BOUND}", "--max-ratio=4"]


def cost_file(work: Path, seed: int) -> Path:
    """Writes a table with costs from 1 to 4, for texts and for trees."""
    r = random.Random(seed)

    def edits() -> dict[str, int]:
        return {op: r.randint(1, 4) for op in ("insert", "delete", "substitute")}

    file = work / f"costs-{seed}.json"
    classes = {name: edits() for name in ("key", "value", "element", "text")}
    file.write_text(json.dumps({**edits(), "classes": classes, "rules": [{"from": "e", "to": "a", "cost": 1}]}))
    return file


def size(folder: Path) -> str:
    return f"{sum(file.stat().st_size for file in folder.glob('*.parquet')) / 1e6:.1f} MB"


def write_corpus(work: Path, syntax: str) -> Path:
    corpus = work / syntax
    if not corpus.exists():
        corpus.mkdir()
        pairs = pa.Table.from_pylist(harness.rows(f"revisions-{syntax}.jsonl.gz"))
        for copy in range(COPIES):
            pq.write_table(pairs, corpus / f"{copy}.parquet", use_dictionary=False)
    return corpus


def measure(editbeam: Path, work: Path, syntax: str) -> list[str]:
    corpus, kernels, scored = write_corpus(work, syntax), work / f"{syntax}-kernels", work / "scored"

    def run(job: str, source: Path, target: Path, *flags: str | float | Path) -> float:
        command = [job, "--input", source, "--output", target, "--as", syntax, "--overwrite", "--quiet", *flags]
        return harness.best_of(1, partial(harness.output, editbeam, *command))

    once = run("kernelize", corpus, kernels, *LIMITS)
    seconds = {corpus: 0.0, kernels: 0.0}
    for seed in range(TABLES):
        results = []
        for source in seconds:
            seconds[source] += run("score", source, scored, "--costs", cost_file(work, seed), "--max-distance", BOUND)
            results.append(pq.read_table(scored, columns=["id", "status", "distance", "similarity"]))
        if results[0] != results[1]:
            raise SystemExit(f"the kernels of {syntax} give other results under table {seed}")
    one, total = once + seconds[kernels] / TABLES, once + seconds[kernels]
    times = [duration(t) for t in (seconds[corpus] / TABLES, seconds[corpus], once, seconds[kernels] / TABLES, total)]
    return [f"revisions-{syntax} × {COPIES}", size(corpus), size(kernels), *times, f"{total / one:.1f}×"]


def main() -> None:
    work = harness.parser(__doc__).parse_args().work
    if harness.data("") is None:
        print("This benchmark needs EDITBEAM_TESTDATA.")
        return
    editbeam = harness.go_build("./cmd/editbeam", work)
    header = ["Corpus", "Pairs", "Kernels", "One table from pairs", "Twenty from pairs", "`kernelize`", "One table from kernels"]
    table([*header, "`kernelize` and twenty", "÷ `kernelize` and one"], [measure(editbeam, work, s) for s in SYNTAXES])


if __name__ == "__main__":
    main()
