"""The inputs of the whole-job benchmark, as pyarrow writes them by default."""

import os
import random
from collections.abc import Callable, Iterator
from pathlib import Path

import harness
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

LETTERS = "abcdefghijklmnopqrstuvwxyz"
GIGABYTE = 10**9
Pairs = Iterator[tuple[str, str]]


def cached(path: Path, write: Callable[[Path], object]) -> Path:
    """Makes a file or folder unless it is there."""
    if not path.exists():
        partial = path.with_name(path.name + ".partial")
        write(partial)
        partial.rename(path)
    return path


def word(rng: random.Random, shortest: int, longest: int) -> str:
    return "".join(rng.choices(LETTERS, k=rng.randint(shortest, longest)))


def mutate(rng: random.Random, text: str, edits: int) -> str:
    pieces, last = [], 0
    for at in sorted(rng.sample(range(len(text)), edits)):
        letter = rng.choice(LETTERS)
        pieces += [text[last:at], rng.choice(["", letter, letter + text[at]])]
        last = at + 1
    return "".join(pieces) + text[last:]


def prose(size: int, total: int) -> Pairs:
    """Texts of words with Zipf's frequencies, each pair 20 edits apart."""
    rng = random.Random(1)
    vocabulary = [word(rng, 2, 10) for _ in range(50_000)]
    weights = [1 / rank for rank in range(1, len(vocabulary) + 1)]
    corpus = " ".join(rng.choices(vocabulary, weights, k=2_000_000))
    corpus *= 1 + size // len(corpus)
    for _ in range(total // (2 * size)):
        start = rng.randrange(len(corpus) - size)
        left = corpus[start : start + size]
        yield left, mutate(rng, left, 20)


def revisions() -> Pairs:
    """The real revisions over and over, numbered so that no dictionary folds them."""
    rows, total, number = harness.rows("revisions-text.jsonl.gz"), 0, 0
    sizes = [len(row["left"].encode()) + len(row["right"].encode()) for row in rows]
    while total < GIGABYTE:
        row = rows[number % len(rows)]
        yield f"{number}\n{row['left']}", f"{number}\n{row['right']}"
        total, number = total + sizes[number % len(rows)], number + 1


def write_pairs(path: Path, pairs: Pairs, group_rows: int) -> None:
    left, right = zip(*pairs, strict=True)
    table = pa.table({"id": np.arange(len(left)), "left": pa.array(left), "right": pa.array(right)})
    pq.write_table(table, path, row_group_size=group_rows)


def write_short(path: Path, group_rows: int) -> None:
    """Ten million pairs of words of 5 to 15 letters and 0 to 3 edits, drawn from a million."""
    rng = random.Random(2)
    left = [word(rng, 5, 15) for _ in range(10**6)]
    right = [mutate(rng, text, rng.randint(0, 3)) for text in left]
    picks = np.random.default_rng(2).integers(len(left), size=10**7)
    table = pa.table({"id": np.arange(len(picks)), "left": pa.array(left).take(picks), "right": pa.array(right).take(picks)})
    pq.write_table(table, path, row_group_size=group_rows)


def write_copies(folder: Path, file: Path, copies: int) -> None:
    folder.mkdir(exist_ok=True)
    for number in range(copies):
        (folder / f"{number}.parquet").unlink(missing_ok=True)
        os.link(file, folder / f"{number}.parquet")


def write_costs(path: Path) -> None:
    """Costs from 1 to 4 for each edit of the small letters."""
    rng = random.Random(3)
    symbols = ["", *LETTERS]
    path.write_text("from,to,cost\n" + "".join(f"{a},{b},{rng.randint(1, 4)}\n" for a in symbols for b in symbols if a != b))


WRITERS: dict[str, Callable[[Path], object]] = {
    "costs.csv": write_costs,
    "prose.parquet": lambda path: write_pairs(path, prose(50_000, GIGABYTE), 1000),
    "prose-one-group.parquet": lambda path: write_pairs(path, prose(50_000, GIGABYTE), 10**9),
    "books-one-page.parquet": lambda path: write_pairs(path, prose(500_000, GIGABYTE), 10**9),
    "revisions.parquet": lambda path: write_pairs(path, revisions(), 1000),
    "huge.parquet": lambda path: write_pairs(path, prose(50_000_000, GIGABYTE), 10**9),
    "short.parquet": lambda path: write_short(path, 2**20),
    "short-one-group.parquet": lambda path: write_short(path, 10**7),
    "prose-x10": lambda path: write_copies(path, get("prose.parquet"), 10),
    "short-x10": lambda path: write_copies(path, get("short.parquet"), 10),
}


def get(name: str) -> Path:
    """Returns one of the inputs, which it makes on first use."""
    return cached(harness.folder("jobs") / name, WRITERS[name])
