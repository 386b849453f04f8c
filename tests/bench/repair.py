#!/usr/bin/env python3
"""Times bracket repair against json.Valid, against depth, and against the trapezoid algorithm."""

import json
import random
from pathlib import Path
from typing import Any

import harness

SIZE = 100_000_000


def record(r: random.Random) -> dict[str, Any]:
    """Makes up a log record, with about one bracket in twelve bytes when minified."""
    return {
        "id": r.randrange(10**9),
        "user": {"name": f"user {r.randrange(10**5)}", "roles": r.sample(["read", "write", "admin"], r.randrange(3))},
        "message": r.choice(["ok", 'said "no" [twice]', "disk {sda} is full", "café opened\n"]),
        "points": [[round(r.random(), 3), r.randrange(100)] for _ in range(r.randrange(5))],
        "flags": {"seen": r.random() < 0.5, "parent": None},
    }


def array(path: Path, items: list[str], size: int) -> Path:
    """Writes an array of the items, repeated until it has that many bytes."""
    if not path.exists():
        parts: list[bytes] = []
        while size > 0:
            parts.append(items[len(parts) % len(items)].encode())
            size -= len(parts[-1]) + 1
        path.write_bytes(b"[" + b",".join(parts) + b"]")
    return path


def measure(driver: Path, *arguments: str | Path) -> list[dict[str, Any]]:
    return [json.loads(line) for line in harness.output(driver, *arguments).splitlines()]


def compared(ours: float, other: float) -> list[str]:
    return [harness.duration(ours), harness.duration(other), f"{ours / other:.2f}"]


def large_documents(driver: Path, inputs: dict[str, Path]) -> None:
    lines = []
    for name, path in inputs.items():
        for m in measure(driver, "json", path):
            outcome = ["mixed" if m["mixed"] else "closers lost", m["distance"], "yes" if m["valid"] else "no"]
            lines.append([name, *outcome, *compared(m["ours"], m["peer"]), harness.verdict(m["ours"] <= m["peer"])])
    header = ["100 MB of JSON", "10 faults", "Distance", "Valid", "Repair", "`json.Valid`, intact", "Ratio", "Target: at most 1"]
    harness.table(header, lines)


def nests(driver: Path) -> None:
    lines = [
        [m["shape"], f"{m['kernel']:,}", *compared(m["large"], m["small"]), harness.verdict(m["large"] <= 12 * m["small"])]
        for m in measure(driver, "nests")
    ]
    harness.table(["Nest, 10 faults, weighted", "Kernel at 10⁶", "10⁶ deep", "10⁵ deep", "Ratio", "Target: at most 12"], lines)


def unit_costs(driver: Path) -> None:
    lines = [[m["shape"], m["faults"], *compared(m["ours"], m["peer"])] for m in measure(driver, "unit")]
    harness.table(["2·10⁶ brackets, unit costs", "Faults", "Repair", "O(n + k⁵), distance only", "Ratio"], lines)


def many_faults(driver: Path, path: Path) -> None:
    lines = [[f"{m['faults']:,}", f"{m['distance']:,}", harness.duration(m["ours"])] for m in measure(driver, "faults", path)]
    harness.table(["Mixed faults in 10 MB of JSON", "Distance", "Repair, no bound"], lines)


def documents(work: Path) -> tuple[dict[str, Path], Path]:
    """Returns the documents of 100 MB by name, and one of 10 MB."""
    r = random.Random(1)
    records = [record(r) for _ in range(20_000)]
    minified = [json.dumps(item, separators=(",", ":"), ensure_ascii=False) for item in records]
    inputs = {
        "log records, minified": array(work / "minified.json", minified, SIZE),
        "log records, indented": array(work / "indented.json", [json.dumps(item, indent=2) for item in records], SIZE),
    }
    if real := [row["right"] for row in harness.rows("revisions-json.jsonl.gz")]:
        inputs["`revisions-json`, repeated"] = array(work / "real.json", real, SIZE)
    return inputs, array(work / "small.json", minified, SIZE // 10)


def main() -> None:
    work = harness.parser(__doc__).parse_args().work
    driver, (inputs, small) = harness.go_build("./tests/bench/repair", work), documents(work)
    large_documents(driver, inputs)
    nests(driver)
    unit_costs(driver)
    many_faults(driver, small)


if __name__ == "__main__":
    main()
