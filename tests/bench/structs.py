#!/usr/bin/env python3
"""Measures ScorePairs on the direct runner, against a DoFn that only copies each pair."""

import json

import harness

TARGET = 3


def main() -> None:
    args = harness.parser(__doc__).parse_args()
    seconds = json.loads(harness.output(harness.go_build("./tests/bench/structs", args.work)))
    ratio = seconds["score"] / seconds["copy"]
    times = [harness.duration(seconds[name]) for name in ("score", "copy")]
    harness.table(
        ["Direct runner", "`ScorePairs`", "A DoFn that copies", "Ratio", f"Target: at most {TARGET}×"],
        [["10⁶ pairs of 10 letters", *times, f"{ratio:.1f}×", harness.verdict(ratio <= TARGET)]],
    )


if __name__ == "__main__":
    main()
