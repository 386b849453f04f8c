#!/usr/bin/env python3
"""A nightly run beside a full one, and the time and memory of pairing two corpora by id."""

import hashlib
import json
import shutil
import time
from functools import partial
from pathlib import Path

import duckdb
import harness
import jobs
import jobs_data
import pyarrow.parquet as pq

RUNS = 3
PARTITIONS = 100
Command = list[str | Path | float]


def write_lake(folder: Path, table: Path) -> None:
    """Cuts a table into partitions of equal rows, in folders day=0 and so on."""
    rows = pq.read_table(table)
    size = len(rows) // PARTITIONS
    for day in range(PARTITIONS):
        (folder / f"day={day:02}").mkdir(parents=True, exist_ok=True)
        pq.write_table(rows.slice(day * size, size), folder / f"day={day:02}" / "part-0.parquet")


def digest(out: Path) -> str:
    """Sums up the parts of a result, in order."""
    total = hashlib.sha256()
    for part in sorted(out.glob("part-*.parquet")):
        total.update(part.read_bytes())
    return total.hexdigest()


def nightly(editbeam: Path, work: Path, name: str, what: str, flags: Command) -> list[object]:
    lake = jobs_data.cached(work / f"{name}-lake", lambda path: write_lake(path, jobs_data.get(f"{name}.parquet")))
    out, new = work / "out", lake / f"day={PARTITIONS - 1}"
    hidden = work / f"{name}-newest"
    job: Command = [editbeam, "score", "-q", "-i", lake, "--keep", "day", "-o", out, "--workers", 2, "--overwrite", *flags]
    full = harness.best_of(RUNS, lambda: harness.output(*job))
    want = digest(out)
    times: list[float] = []
    for _ in range(RUNS):
        new.rename(hidden)
        try:
            harness.output(*job, "--skip-existing")
        finally:
            hidden.rename(new)
        times.append(harness.best_of(1, lambda: harness.output(*job, "--skip-existing")))
        assert digest(out) == want, "the nightly result differs from the full one"
    ratio = min(times) / full
    return [what, harness.duration(full), harness.duration(min(times)), f"{ratio:.3f}", harness.verdict(ratio <= 0.1)]


# Each corpus is a query over the ten million short pairs. The second has another order.
CORPORA = {
    "a.parquet": 'select id, "left" as text from pairs',
    "b.parquet": 'select id, "right" as text from pairs order by hash(id)',
    "a.csv": 'select id, "left" as text from pairs',
    "b.csv": 'select id, "right" as text from pairs order by hash(id)',
    "one-id.parquet": 'select 7 as id, "right" as text from pairs',
}


def write_corpus(name: str, path: Path) -> None:
    db = duckdb.connect()
    db.read_parquet(str(jobs_data.get("short.parquet"))).create_view("pairs")
    db.execute(f"copy ({CORPORA[name]}) to '{path}' (format {Path(name).suffix[1:]})")


def pairing(editbeam: Path, work: Path, what: str, names: list[str], want: dict[str, int]) -> list[object]:
    a, b = (jobs_data.cached(work / name, partial(write_corpus, name)) for name in names)
    out = work / "out"
    shutil.rmtree(out, ignore_errors=True)
    start = time.perf_counter()
    peak = jobs.peak(editbeam, "score", "-q", "-i", a, "--against", b, "-o", out, "--workers", 2)
    seconds = time.perf_counter() - start
    assert json.loads((out / "_SUCCESS").read_text())["status"] == want, "rows are lost, or paired wrongly"
    return [what, harness.duration(seconds), f"{peak:,.0f} MB", harness.verdict(peak < 512)]


def main() -> None:
    args = harness.parser(__doc__, ["nightly", "pairing"]).parse_args()
    work = args.work.resolve()
    editbeam = harness.go_build("./cmd/editbeam", work)
    if "nightly" in args.only:
        weighted: Command = ["--costs", jobs_data.get("costs.csv"), "--max-distance", 100]
        harness.table(
            [f"Lake of {PARTITIONS} partitions", "Full run", "One new partition", "Ratio", "Target: 0.1"],
            [
                nightly(editbeam, work, "short", "10 million short pairs", []),
                nightly(editbeam, work, "prose", "1 GB of long pairs, weighted", weighted),
            ],
        )
    if "pairing" in args.only:
        rows = 10**7
        harness.table(
            ["10 million rows on each side", "Time", "Peak memory", "Target: 512 MB"],
            [
                pairing(editbeam, work, "Parquet", ["a.parquet", "b.parquet"], {"within": rows}),
                pairing(editbeam, work, "One CSV file each", ["a.csv", "b.csv"], {"within": rows}),
                pairing(editbeam, work, "All of one side have one id", ["a.parquet", "one-id.parquet"], {"missing": rows - 1, "error": 1}),
            ],
        )


if __name__ == "__main__":
    main()
