#!/usr/bin/env python3
"""The Python package against RapidFuzz, from a frame to a column of distances."""

import os
import random
import sys
from collections.abc import Callable
from typing import Any

import harness
import jobs_data
import numpy as np
import pandas as pd
import polars as pl
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

PAIRS = 10**6
RUNS = 5
TARGET = 2.0


def compare(name: str, frame: Any, score: Callable[[Any], Any]) -> list[str]:
    def ours() -> Any:
        return score(frame)["distance"].to_numpy()

    def theirs() -> Any:  # its fastest way: given a series, it fetches the values one by one
        return process.cpdist(frame["left"].to_numpy(), frame["right"].to_numpy(), scorer=Levenshtein.distance, workers=-1)

    if not np.array_equal(ours(), theirs()):
        sys.exit(f"{name}: the distances differ from RapidFuzz's")
    mine, peer = np.min([[harness.best_of(1, ours), harness.best_of(1, theirs)] for _ in range(RUNS)], axis=0)
    verdict = f"at most {TARGET:g}×: {harness.verdict(mine <= TARGET * peer)}"
    return [name, harness.duration(mine), harness.duration(peer), f"{mine / peer:.2f}×", verdict]


def main() -> None:
    work = harness.parser(__doc__).parse_args().work
    os.environ["EDITBEAM_BINARY"] = str(harness.go_build("./cmd/editbeam", work))
    sys.path.insert(0, str(harness.ROOT / "python/src"))
    import editbeam

    rng = random.Random(2)
    left = [jobs_data.word(rng, 5, 15) for _ in range(PAIRS)]
    columns = {"left": left, "right": [jobs_data.mutate(rng, text, rng.randint(0, 3)) for text in left]}
    frames = {
        "pandas": pd.DataFrame(columns),
        "pandas, with `object` columns": pd.DataFrame(columns, dtype=object),
        "Polars": pl.DataFrame(columns),
    }
    lines = [compare(name, frame, editbeam.score) for name, frame in frames.items()]
    harness.table(["A million short pairs in", "`editbeam.score`", "RapidFuzz `cpdist`", "Ratio", "Target"], lines)
    print(f"One pair takes {harness.duration(harness.best_of(RUNS, lambda: editbeam.score(left=['kitten'], right=['sitting'])))}.")


if __name__ == "__main__":
    main()
