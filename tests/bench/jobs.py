#!/usr/bin/env python3
"""Whole jobs, Parquet to Parquet on two cores: speed beside peers, scaling and memory."""

import os
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median

import duckdb
import harness
import jobs_data
import pyarrow as pa
import pyarrow.parquet as pq
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

RUNS = 3
TURNS = 5  # for the gain of a job that takes about a second
Line = list[object]
SPEED = ["editbeam", "Peer", "Peer's time", "Ratio", "Target"]

# A child's peak memory starts at its parent's, so a small Python starts the job.
PEAK = """import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"""


class Bench:
    def __init__(self, work: Path) -> None:
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
        self.work, self.out = work, work / "out"
        self.editbeam = harness.go_build("./cmd/editbeam", work)
        self.decoder = harness.go_build("./tests/bench/jobs", work)

    def input(self, name: str) -> Path:
        return jobs_data.get(name)

    def arguments(self, name: str, workers: int) -> list[str | Path | float]:
        """Long pairs are weighted and bounded; short ones are neither."""
        weighted: list[str | Path | float] = ["--costs", self.input("costs.csv"), "--max-distance", 100]
        return ["score", "-i", self.input(name), "--workers", workers, *([] if name.startswith("short") else weighted)]

    def command(self, name: str, workers: int = 2, out: Path | None = None) -> list[str | Path | float]:
        out = out or self.out
        shutil.rmtree(out, ignore_errors=True)
        return [self.editbeam, *self.arguments(name, workers), "-q", "-o", out]

    def once(self, name: str, workers: int = 2) -> float:
        command = self.command(name, workers)
        return harness.best_of(1, lambda: harness.output(*command))

    def score(self, name: str) -> float:
        return min(self.once(name) for _ in range(RUNS))

    def long(self) -> None:
        lines: list[Line] = []
        for name in ["prose.parquet"] + (["revisions.parquet"] if harness.data("") else []):
            ours = self.score(name)
            theirs = harness.best_of(RUNS, lambda: harness.output(self.decoder, self.input(name)))  # noqa: B023
            lines.append(ratio(f"1 GB, `{name}`, weighted", ours, "parquet-go, decoding only", theirs, 1.5))
        harness.table(["Long pairs", *SPEED], lines)

    def short(self) -> None:
        path, peer = self.input("short.parquet"), self.work / "peer.parquet"
        ours = self.score(path.name)

        def rapidfuzz() -> None:
            table = pq.read_table(path)
            left, right = (table[side].to_numpy() for side in ("left", "right"))
            distances = process.cpdist(left, right, scorer=Levenshtein.distance, workers=2)
            pq.write_table(pa.table({"id": table["id"], "distance": distances}), peer)

        def levenshtein() -> None:
            duckdb.sql(f"""SET threads = 2; COPY (SELECT id, levenshtein("left", "right") AS distance FROM '{path}') TO '{peer}'""")

        lines = []
        for name, action, most in [("pyarrow and RapidFuzz `cpdist`", rapidfuzz, 1.0), ("DuckDB `levenshtein`", levenshtein, 1.5)]:
            lines.append(ratio("10 million short pairs", ours, name, harness.best_of(RUNS, action), most))
            if pq.read_table(self.out, columns=["distance"])[0] != pq.read_table(peer)["distance"].cast(pa.float64()):
                sys.exit(f"the distances differ from those of {name}")
        harness.table(["Short pairs", *SPEED], lines)

    def scaling(self) -> None:
        lines: list[Line] = []
        for name in ["prose.parquet", "prose-one-group.parquet", "books-one-page.parquet", "short.parquet", "short-one-group.parquet"]:
            turns = [(self.once(name, 1), self.once(name, 2), self.side_by_side(name)) for _ in range(RUNS if "short" in name else TURNS)]
            times = [harness.duration(median(turn[k] for turn in turns)) for k in (0, 1)]
            gain, most = median(one / two for one, two, _ in turns), median(2 * one / both for one, _, both in turns)
            lines.append([f"`{name}`", *times, f"{gain:.2f}×", f"{most:.2f}×", harness.verdict(gain >= 1.7)])
        harness.table(["Input", "One worker", "Two workers", "Gain", "Gain of two separate jobs", "Target: 1.7×"], lines)

    def side_by_side(self, name: str) -> float:
        """Times two separate jobs of one worker each, which shows what the second core is worth."""
        commands = [self.command(name, 1, self.work / out) for out in ("out", "out-2")]
        with ThreadPoolExecutor() as pool:
            return harness.best_of(1, lambda: list(pool.map(lambda command: harness.output(*command), commands)))

    def memory(self) -> None:
        lines: list[Line] = []
        for name, what, largest_row in [
            ("prose.parquet", "1 GB of long pairs", 0.1),
            ("prose-one-group.parquet", "the same in one row group", 0.1),
            ("books-one-page.parquet", "1,000 pairs of 1 MB", 1),
            ("prose-x10", "10 GB of long pairs", 0.1),
            ("short.parquet", "10 million short pairs", 0),
            ("short-x10", "100 million short pairs", 0),
            ("huge.parquet", "10 pairs of 100 MB", 100),
        ]:
            ours, most = peak(*self.command(name)), 512 + 10 * largest_row
            theirs = f"{peak(self.decoder, self.input(name)):,.0f} MB" if name.endswith(".parquet") else ""
            lines.append([what, f"{ours:,.0f} MB", theirs, f"{most:,.0f} MB: {harness.verdict(ours < most)}"])
        harness.table(["Input", "Peak memory", "parquet-go, decoding only", "Target"], lines)


def peak(*command: str | Path | float) -> float:
    """Returns the most resident memory that a command takes, in MB."""
    return int(harness.output(sys.executable, "-c", PEAK, *command)) * 1024 / 1e6


def ratio(job: str, ours: float, peer: str, theirs: float, most: float) -> Line:
    times = [harness.duration(ours), peer, harness.duration(theirs)]
    return [job, *times, f"{ours / theirs:.2f}×", f"at most {most:g}×: {harness.verdict(ours <= most * theirs)}"]


def main() -> None:
    harness.run_parts(__doc__, Bench, "long", "short", "scaling", "memory")


if __name__ == "__main__":
    main()
