#!/usr/bin/env python3
"""Whole jobs of eval on speech, beside a script that calls jiwer. The figures are compared."""

import json
import sys
from pathlib import Path

import harness
from harness import duration, table, verdict

SYSTEMS = ["google", "microsoft"]
TARGET = 10

# What a user of jiwer runs. It gives no intervals and no test.
PEER = """
import json, sys, jiwer
def read(path):
    return {row["id"]: row["text"] for row in map(json.loads, open(path))}
reference = read(sys.argv[2])
for hypothesis in map(read, sys.argv[3:]):
    print(getattr(jiwer, sys.argv[1])(list(reference.values()), [hypothesis[id] for id in reference]))
"""


def compare(binary: Path, metric: str, files: list[Path]) -> list[str]:
    ours: list[str | Path] = [binary, "eval", "--quiet", "--metric", metric, "--reference", files[0]]
    ours += [f"--hypothesis={file}" for file in files[1:]]
    peer: list[str | Path] = [sys.executable, "-c", PEER, metric, *files]
    printed: dict[str, str] = {}
    one_core = harness.best_of(3, lambda: harness.output(*ours, "--workers", 1))
    all_cores = harness.best_of(3, lambda: printed.update(ours=harness.output(*ours)))
    theirs = harness.best_of(2, lambda: printed.update(peer=harness.output(*peer)))
    if [json.loads(line)["value"] for line in printed["ours"].splitlines()] != [float(line) for line in printed["peer"].split()]:
        raise SystemExit(f"{metric} differs from jiwer's")
    faster = theirs / all_cores
    return [metric, duration(all_cores), duration(one_core), duration(theirs), f"{faster:.1f}×", verdict(faster >= TARGET)]


def main() -> None:
    work = harness.parser(__doc__).parse_args().work
    calls = harness.rows("speech.jsonl.gz")
    if not calls:
        print("Skipped: EDITBEAM_TESTDATA is not set.")
        return
    binary = harness.go_build("./cmd/editbeam", work)
    files = [work / f"{column}.jsonl" for column in ["reference", *SYSTEMS]]
    for file in files:
        file.write_text("".join(json.dumps({"id": call["id"], "text": call[file.stem]}) + "\n" for call in calls))
    header = ["speech, two systems", "editbeam", "on one core", "jiwer", "Faster", f"Target: {TARGET}×"]
    table(header, [compare(binary, metric, files) for metric in ("wer", "cer")])


if __name__ == "__main__":
    main()
