#!/usr/bin/env python3
"""Compares repair --grammar with json_repair on real documents, each damaged once in each way."""

import json
import subprocess
import time
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import harness
import json_repair

CUT_OFF = "cut off at any byte"
TARGET = 20


@dataclass
class Tally:
    """What one tool made of the documents with one kind of damage."""

    trials: int = 0
    valid: int = 0
    restored: int = 0
    optimal: int = 0
    seconds: float = 0

    def add(self, way: str, repaired: str, original: Any, seconds: float) -> None:
        self.trials += 1
        self.seconds += seconds
        try:
            value = json.loads(repaired)
        except ValueError:
            return
        self.valid += 1
        self.restored += begins(original, value) if way == CUT_OFF else value == original

    def share(self, count: int) -> str:
        return "100%" if count == self.trials else f"{100 * count / self.trials:.1f}%"


def begins(whole: Any, part: Any) -> bool:
    """Tells whether part is a beginning of whole, with nothing made up."""
    if isinstance(whole, dict) and isinstance(part, dict):
        return list(part) == list(whole)[: len(part)] and begins(list(whole.values()), list(part.values()))
    if isinstance(whole, list) and isinstance(part, list):
        n = len(part)
        return n == 0 or (n <= len(whole) and part[:-1] == whole[: n - 1] and begins(whole[n - 1], part[-1]))
    if isinstance(whole, str):
        return isinstance(part, str) and whole.startswith(part)
    return not isinstance(part, str) and json.dumps(whole).startswith(json.dumps(part))


def main() -> None:
    parser = harness.parser(__doc__)
    parser.add_argument("--every", type=int, default=4, metavar="N", help="take only every Nth document, since the peer is slow")
    arguments = parser.parse_args()
    texts = [row["right"] for row in harness.rows("revisions-json.jsonl.gz")][:: arguments.every]
    if not texts:
        print("This needs EDITBEAM_TESTDATA.")
        return
    driver = harness.go_build("./tests/bench/repair", arguments.work)
    (arguments.work / "originals.json").write_text(json.dumps(texts))
    originals = [json.loads(text) for text in texts]
    ours: dict[str, Tally] = defaultdict(Tally)
    peer: dict[str, Tally] = defaultdict(Tally)
    with subprocess.Popen([driver, "grammar", arguments.work / "originals.json"], stdout=subprocess.PIPE) as process:
        for line in process.stdout or []:
            m = json.loads(line)
            way, original = m["way"], originals[m["document"]]
            ours[way].add(way, m["repaired"], original, m["seconds"])
            ours[way].optimal += m["optimal"]
            start = time.process_time()
            repaired = json_repair.repair_json(m["text"])
            peer[way].add(way, repaired, original, time.process_time() - start)
    if process.returncode != 0:
        raise SystemExit("the driver failed")

    lines = []
    for way, o in ours.items():
        p = peer[way]
        shares = [o.share(o.valid), o.share(o.restored), o.share(o.optimal), p.share(p.restored)]
        lines.append([way, o.trials, *shares, harness.duration(o.seconds / o.trials), f"{p.seconds / o.seconds:.0f}×"])
    harness.table(["Damage", "Documents", "Valid", "Restored", "Optimal", "json_repair restores", "Time for one", "Faster by"], lines)
    single = [way for way in peer if not way.startswith("all ")]
    mine, theirs = sum(ours[way].seconds for way in single), sum(peer[way].seconds for way in single)
    totals = [sum(peer[way].trials for way in single), harness.duration(mine), harness.duration(theirs), f"{theirs / mine:.0f}×"]
    harness.table(
        ["Documents with one fault", "editbeam", "json_repair", "Faster by", f"Target: {TARGET}×"],
        [[*totals, harness.verdict(theirs >= TARGET * mine)]],
    )


if __name__ == "__main__":
    main()
