"""What the benchmark scripts share: arguments, data, builds, timing and tables."""

import argparse
import gzip
import json
import os
import subprocess
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]


def parser(description: str | None) -> argparse.ArgumentParser:
    """Returns a parser that has --work, the folder for inputs and binaries."""
    p = argparse.ArgumentParser(description=description)
    p.add_argument("--work", type=Path, required=True, help="folder for inputs and binaries; reused between runs")
    return p


def data(name: str) -> Path | None:
    """Returns a file of the public data, or None if EDITBEAM_TESTDATA is unset."""
    folder = os.environ.get("EDITBEAM_TESTDATA")
    return Path(folder).resolve() / "data" / name if folder else None


def rows(name: str) -> list[dict[str, Any]]:
    """Reads a gzipped JSON Lines file of the public data; empty without the data."""
    path = data(name)
    if path is None:
        return []
    with gzip.open(path, "rb") as lines:
        return [json.loads(line) for line in lines]


def go_build(package: str, work: Path) -> Path:
    """Builds a main package of this module, such as ./cmd/editbeam, into work."""
    work.mkdir(parents=True, exist_ok=True)
    binary = work.resolve() / (Path(package).name + ".bin")
    subprocess.run(["go", "build", "-o", str(binary), package], cwd=ROOT, check=True)
    return binary


def output(*command: str | Path | float) -> str:
    """Runs a command, which must succeed, and returns its standard output."""
    return subprocess.run([str(word) for word in command], check=True, stdout=subprocess.PIPE, text=True).stdout


def best_of(runs: int, action: Callable[[], object]) -> float:
    """Returns the seconds of the fastest of several runs."""
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return min(times)


def duration(seconds: float) -> str:
    """Writes a time with about three digits."""
    if seconds >= 1:
        return f"{seconds:,.2f} s"
    return f"{seconds * 1000:.3g} ms"


def verdict(met: bool) -> str:
    return "met" if met else "**missed**"


def table(header: Sequence[str], lines: Iterable[Sequence[object]]) -> None:
    """Prints a Markdown table."""
    for cells in [header, ["---"] * len(header), *lines]:
        print("| " + " | ".join(str(cell) for cell in cells) + " |")
    print(flush=True)


def hardware() -> str:
    """Describes this machine in a line."""
    info = Path("/proc/cpuinfo").read_text()
    model = next((line.split(":", 1)[1].strip() for line in info.splitlines() if line.startswith("model name")), "unknown CPU")
    vectors = "AVX-512" if " avx512vbmi" in info else "AVX2" if " avx2" in info else "no AVX2"
    return f"{model}, {os.cpu_count()} cores, {vectors}, {output('go', 'env', 'GOVERSION').strip()}"
