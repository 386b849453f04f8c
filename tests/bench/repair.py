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


def yes(value: bool) -> str:
    return "yes" if value else "no"


def main() -> None:
    work = harness.parser(__doc__).parse_args().work / "repair"
    driver = harness.go_build("./tests/bench/repair", work)
    r = random.Random(1)
    records = [record(r) for _ in range(20_000)]
    minified = [json.dumps(item, separators=(",", ":"), ensure_ascii=False) for item in records]
    inputs = {
        "log records, minified": array(work / "minified.json", minified, SIZE),
        "log records, indented": array(work / "indented.json", [json.dumps(item, indent=2) for item in records], SIZE),
    }
    if real := [row["right"] for row in harness.rows("revisions-json.jsonl.gz")]:
        inputs["`revisions-json`, repeated"] = array(work / "real.json", real, SIZE)
    show = harness.duration

    harness.table(
        ["100 MB of JSON, 10 faults", "Repair", "`json.Valid`, intact", "Ratio", "Made valid", "Target: at most 1"],
        (
            [name, show(m["ours"]), show(m["peer"]), f"{m['ours'] / m['peer']:.2f}", yes(m["valid"]), harness.verdict(m["ours"] <= m["peer"])]
            for name, m in zip(inputs, measure(driver, "json", *inputs.values()), strict=True)
        ),
    )
    harness.table(
        ["Nest, 10 faults, weighted", "10⁵ deep", "10⁶ deep", "Ratio", "Kernel at 10⁶", "Target: at most 12"],
        (
            [m["shape"], show(m["small"]), show(m["large"]), f"{m['large'] / m['small']:.1f}", f"{m['kernel']:,}", harness.verdict(m["large"] <= 12 * m["small"])]
            for m in measure(driver, "nests")
        ),
    )
    harness.table(
        ["2·10⁶ brackets, unit costs", "Faults", "Repair", "O(n + k⁵) algorithm", "Ratio"],
        ([m["shape"], m["faults"], show(m["ours"]), show(m["peer"]), f"{m['ours'] / m['peer']:.3f}"] for m in measure(driver, "unit")),
    )
    harness.table(
        ["Faults in 10 MB of JSON, no bound", "Distance", "Repair", "Made valid"],
        (
            [f"{m['faults']:,}", f"{m['distance']:,}", show(m["ours"]), yes(m["valid"])]
            for m in measure(driver, "faults", array(work / "small.json", minified, SIZE // 10))
        ),
    )


if __name__ == "__main__":
    main()
