#!/usr/bin/env python3
"""Trees on one thread, beside encoding/json, edist and apted. Answers are compared."""

import json
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import apted
import edist.ted
import harness
from harness import duration, table, verdict

BOUND = 100
PATIENCE = 10.0  # seconds for each peer
UNIT: dict[str, Any] = {"insert": 1, "delete": 1, "substitute": 1}
CLASSES: dict[str, Any] = {
    "insert": 2,
    "delete": 2,
    "substitute": 3,
    "classes": {
        "value": {"insert": 1, "delete": 1, "substitute": 1},
        "key": {"insert": 3, "delete": 3, "substitute": 2},
        "object": {"insert": 4, "delete": 4},
    },
}
NO_TRIANGLE: dict[str, Any] = {**CLASSES, "substitute": 1}
TABLES = [("unit", UNIT, 1), ("classes, 1 to 4", CLASSES, 3), ("classes, no triangle inequality", NO_TRIANGLE, 3)]
SHAPES = {
    "bushy": "bushy",
    "chain": "one chain of equal nodes",
    "random-chain": "one chain of random nodes",
    "list": "a linked list of objects",
    "array": "one array of equal numbers",
    "records": "one array of equal objects",
}


@dataclass
class Node:
    kind: str  # its class
    label: tuple[int, str]
    number: int
    children: list["Node"] = field(default_factory=list)


def nodes(rows: list[Any]) -> list[Node]:
    """Links the nodes that the driver lists in preorder."""
    made = [Node(kind, (number, label), v) for v, (kind, number, label, _) in enumerate(rows)]
    for v, node in enumerate(made):
        child = v + 1
        while child < v + rows[v][3]:
            node.children.append(made[child])
            child += rows[child][3]
    return made


def cost(x: Node | None, y: Node | None) -> float:
    if x and y and x.label == y.label:
        return 0
    op, node = ("substitute" if y else "delete", x) if x else ("insert", y)
    by_class = CLASSES["classes"].get(node.kind, {}) if node and not (x and y and x.kind != y.kind) else {}
    return float(by_class.get(op, CLASSES[op]))


def by_edist(x: list[Node], y: list[Node]) -> float:
    adjacent = [[[child.number for child in node.children] for node in side] for side in (x, y)]
    return float(edist.ted.ted(x, adjacent[0], y, adjacent[1], cost))


def by_apted(x: list[Node], y: list[Node]) -> float:
    config = apted.Config()
    config.delete, config.insert, config.rename = lambda n: cost(n, None), lambda n: cost(None, n), cost
    return float(apted.APTED(x[0], y[0], config).compute_edit_distance())


def peer(name: str, distance: Callable[[list[Node], list[Node]], float], small: list[Any], ours: dict[str, Any]) -> list[str]:
    """Gives a peer the smallest pairs first, until its time is up."""
    spent, own, done = 0.0, 0.0, 0
    for pair in sorted(small, key=lambda p: len(p["Sides"][0]) * len(p["Sides"][1])):
        if spent > PATIENCE:
            break
        x, y = (nodes(side) for side in pair["Sides"])
        start = time.perf_counter()
        found = distance(x, y)
        spent, own, done = spent + time.perf_counter() - start, own + ours["Seconds"][pair["Number"]], done + 1
        if (found if found <= BOUND else -1) != ours["Distances"][pair["Number"]]:
            raise SystemExit(f"{name} finds {found} for pair {pair['Number']}")
    return [name, str(done), duration(spent), duration(own), f"{spent / own:,.0f}×", f"100×, {verdict(spent >= 100 * own)}"]


def corpus(driver: Path, pairs: Path, files: list[Path]) -> None:
    r = json.loads(harness.output(driver, "corpus", pairs, *files))
    print(f"revisions-json, bound {BOUND}: {r['Bytes'] / 1e6:.0f} MB and {r['Nodes']:,} nodes.", end=" ")
    print(f"`json.Valid` takes {duration(r['Valid'])}, and `json.Unmarshal` {duration(r['Unmarshal'])}.\n")
    lines = []
    for (name, _, target), t in zip(TABLES, r["Tables"], strict=True):
        alone, parsed = t["Distance"] / r["Valid"], t["Parsed"] / r["Unmarshal"]
        times = [duration(t["Distance"]), f"{alone:.2f}", duration(t["Parsed"]), f"{parsed:.2f}"]
        goals = f"{target} and 1: {verdict(alone <= target and parsed <= 1)}"
        lines.append([name, *times, duration(t["Edits"]), duration(t["NoKernel"]), goals])
    header = ["Costs", "Distance", "÷ `json.Valid`", "With parsing", "÷ `json.Unmarshal`", "With edits", "No kernel", "Target: at most"]
    table(header, lines)
    peers = [peer(name, distance, r["Small"], r["Tables"][1]) for name, distance in [("edist", by_edist), ("apted", by_apted)]]
    table(["Peer, with class costs", f"Pairs done in {PATIENCE:.0f} s", "Its time", "editbeam", "Faster by", "Target"], peers)


def growth(driver: Path, costs: Path) -> None:
    lines = []
    for shape, name in SHAPES.items():
        turns = [[json.loads(harness.output(driver, "grow", shape, n, costs)) for n in (10**5, 10**6)] for _ in range(2)]
        for k, task in enumerate(["distance", "edits"]):
            a, b = (min((run[k] for run in runs), key=lambda r: r["Seconds"]) for runs in zip(*turns, strict=True))
            slower, larger = b["Seconds"] / a["Seconds"], b["Bytes"] / a["Bytes"]
            measured = [duration(b["Seconds"]), f"{slower:.1f}×", f"{b['Bytes'] / 1e6:.0f} MB", f"{larger:.1f}×"]
            lines.append([name, task, f"{b['Kernel']:,}", *measured, verdict(max(slower, larger) <= 12)])
    table(["10⁶ nodes, 10 edits", "Task", "Kernel", "Time", "÷ 10⁵ nodes", "Allocated", "÷ 10⁵ nodes", "Target: at most 12×"], lines)


def cost_files(work: Path) -> list[Path]:
    files = [work / f"costs-{i}.json" for i in range(len(TABLES))]
    for file, (_, costs, _) in zip(files, TABLES, strict=True):
        file.write_text(json.dumps(costs))
    return files


def main() -> None:
    work = harness.parser(__doc__).parse_args().work
    driver, files = harness.go_build("./tests/bench/trees", work), cost_files(work)
    if pairs := harness.data("revisions-json.jsonl.gz"):
        corpus(driver, pairs, files)
    growth(driver, files[1])


if __name__ == "__main__":
    main()
