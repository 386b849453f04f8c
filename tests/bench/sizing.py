#!/usr/bin/env python3
"""What a pair costs in a whole job, on one core and on Flink, and what a billion would."""

import contextlib
import json
import os
import random
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import harness
import jobs_data
import pyarrow as pa
import pyarrow.parquet as pq

BILLION = 10**9
FILES = 8  # each is one split, so that two slots get equal shares
CLUSTER = harness.ROOT / "deploy/flink/cluster.sh"
FLINK = ["--runner", "flink", "--endpoint", "127.0.0.1:8099"]


@dataclass
class Workload:
    name: str
    command: str
    rows_in_file: int  # enough for a few seconds in all


WORKLOADS = [
    Workload("typos", "score", 1_000_000),
    Workload("typos", "score --costs keyboard", 250_000),
    Workload("reads", "score --costs dna --max-distance 10", 100_000),
    Workload("revisions-text", "score --max-distance 100", 800),
    Workload("revisions-text", "score --costs ocr --max-distance 100 --edits", 400),
    Workload("revisions-json", "score --as json --max-distance 100", 193),
    Workload("revisions-json", "repair --as json --text-column left", 772),
]


def pairs(name: str) -> list[tuple[str, str]]:
    if name != "reads":
        return [(row["left"], row["right"]) for row in harness.rows(name + ".jsonl.gz")]
    rng, reads = random.Random(1), []
    for _ in range(20_000):
        left = rng.choices("ACGT", k=150)
        right = left.copy()
        for at in rng.sample(range(len(left)), 3):
            right[at] = rng.choice(["", rng.choice("ACGT"), rng.choice("ACGT") + left[at]])
        reads.append(("".join(left), "".join(right)))
    return reads


def corpus(work: Path, w: Workload) -> Path | None:
    """Repeats the pairs, in files without dictionaries, which would fold the repeats."""
    folder = work / f"{w.name}-{w.rows_in_file}"
    if folder.exists():
        return folder
    if not (source := pairs(w.name)):
        return None
    left, right = zip(*(source[i % len(source)] for i in range(w.rows_in_file)), strict=True)
    table = pa.table({"id": range(len(left)), "left": left, "right": right})

    def write(partial: Path) -> None:
        partial.mkdir(exist_ok=True)
        pq.write_table(table, partial / "0.parquet", use_dictionary=False, write_batch_size=16 if len(left) < 10_000 else 1024)
        for number in range(1, FILES):
            shutil.copy(partial / "0.parquet", partial / f"{number}.parquet")

    return jobs_data.cached(folder, write)


@contextlib.contextmanager
def flink(work: Path) -> Iterator[None]:
    env = os.environ | {"EDITBEAM_FLINK_DIR": str(work / "flink")}
    subprocess.run([CLUSTER, "up"], env=env, check=True, stdout=sys.stderr)
    try:
        yield
    finally:
        subprocess.run([CLUSTER, "down"], env=env, check=True)


def size(folder: Path) -> int:
    return sum(file.stat().st_size for file in folder.glob("*.parquet"))


def volume(n: float) -> str:
    return f"{n / 1e12:.3g} TB" if n >= 1e12 else f"{n / 1e9:.3g} GB"


def main() -> None:
    work = harness.parser(__doc__).parse_args().work.resolve()
    editbeam, out = harness.go_build("./cmd/editbeam", work), work / "out"
    inputs = [(w, folder) for w in WORKLOADS if (folder := corpus(work, w))]

    def run(command: str, source: Path, *flags: str) -> tuple[float, object]:
        """Returns the seconds of a job, and its counts."""
        shutil.rmtree(out, ignore_errors=True)
        start = time.perf_counter()
        harness.output(editbeam, *command.split(), "-q", "-i", source, "-o", out, "--split-size", "1GB", *flags)
        return time.perf_counter() - start, json.loads((out / "_SUCCESS").read_text())["status"]

    lines = []
    with flink(work):
        tiny = [run("score", harness.ROOT / "examples/ocr.csv", *FLINK)[0] for _ in range(4)]
        for w, folder in inputs:
            rows = FILES * w.rows_in_file
            (alone, counts), (shared, counts_on_flink) = run(w.command, folder, "--workers", "1"), run(w.command, folder, *FLINK)
            if counts != counts_on_flink:
                sys.exit(f"{w}: direct counts {counts}, and Flink {counts_on_flink}")
            hours, scale = alone / rows * BILLION / 3600, BILLION / rows
            rates = [f"{rows:,}", f"{rows / alone:,.0f}", f"{rows / shared:,.0f}"]
            billion = [f"{hours:,.0f}" if hours >= 100 else f"{hours:.2g}", volume(size(folder) * scale), volume(size(out) * scale)]
            lines.append([f"`{w.name}`", f"`{w.command}`", *rates, *billion])
    shutil.rmtree(out)
    harness.table(["Data", "Job", "Rows", "Rows/s, one core", "Rows/s, Flink, two cores", "Core hours for 10⁹", "Input", "Output"], lines)
    print(f"A job of 8 rows takes {harness.duration(tiny[0])} on a new Flink cluster, and {harness.duration(min(tiny))} on a warm one.")


if __name__ == "__main__":
    main()
