"""What the benchmark scripts share: arguments, data, builds, timing and tables."""

import argparse
import gzip
import json
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, TypeVar

ROOT = Path(__file__).resolve().parents[2]
WORK = Path(os.environ.get("EDITBEAM_BENCH_WORK") or ROOT / ".build/bench").resolve()

# Once the runs of one action have taken this many seconds, another would add little but waiting.
ENOUGH = 5

Benchmark = TypeVar("Benchmark")


def folder(script: str) -> Path:
    """Returns the folder in which a script keeps its inputs, for itself and for others."""
    (WORK / script).mkdir(parents=True, exist_ok=True)
    return WORK / script


def parser(description: str | None, parts: Sequence[str] = ()) -> argparse.ArgumentParser:
    """Returns a parser that has --work, and --only if the script has parts."""
    p = argparse.ArgumentParser(description=description)
    p.add_argument("--work", type=Path, default=folder(Path(sys.argv[0]).stem), help="folder for inputs; reused between runs")
    if parts:
        p.add_argument("--only", choices=parts, nargs="*", default=parts, help="the parts to run")
    return p


def run_parts(description: str | None, make: Callable[[Path], Benchmark], *parts: str) -> Benchmark:
    """Makes a benchmark in its folder, and calls those of its methods that --only names, or else all the parts."""
    args = parser(description, parts).parse_args()
    benchmark = make(args.work.resolve())
    for part in args.only:
        getattr(benchmark, part)()
    return benchmark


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
    """Builds a main package of this module, such as ./cmd/editbeam, into work, unless EDITBEAM_BENCH_BIN has them all."""
    if built := os.environ.get("EDITBEAM_BENCH_BIN"):
        return Path(built, Path(package).name)
    work.mkdir(parents=True, exist_ok=True)
    binary = work.resolve() / (Path(package).name + ".bin")
    subprocess.run(["go", "build", "-o", str(binary), package], cwd=ROOT, check=True)
    return binary


def released(package: str, commit: str = "") -> Path:
    """Builds a main package as it was in a release, by default the last, from the git history, unless an earlier run has."""
    commit = commit or (ROOT / "tests/compat/RELEASE").read_text().strip()
    source = folder("release") / commit
    binary = source / "bin" / Path(package).name
    if not binary.exists():
        source.mkdir(exist_ok=True)
        archive = subprocess.run(["git", "archive", commit], cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout
        subprocess.run(["tar", "-x"], cwd=source, input=archive, check=True)
        subprocess.run(["go", "build", "-buildvcs=false", "-o", str(binary), package], cwd=source, check=True)
    return binary


def cpp_build(name: str, *flags: str) -> Path:
    """Compiles a peer of this folder, unless an earlier run has."""
    source, binary = Path(__file__).with_name(name + ".cpp"), folder("peers") / name
    if not binary.exists() or binary.with_suffix(".cpp").read_text() != source.read_text():
        output("g++", "-O3", "-std=c++17", source, "-o", binary, *flags)
        binary.with_suffix(".cpp").write_text(source.read_text())
    return binary


def output(*command: str | Path | float) -> str:
    """Runs a command, which must succeed, and returns its standard output."""
    return subprocess.run([str(word) for word in command], check=True, stdout=subprocess.PIPE, text=True).stdout


def best_of(runs: int, action: Callable[[], object]) -> float:
    """Returns the seconds of the fastest of several runs, or of fewer if they are slow."""
    times: list[float] = []
    while len(times) < runs and sum(times) < ENOUGH:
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


def print_row(cells: Sequence[object]) -> None:
    print("| " + " | ".join(str(cell) for cell in cells) + " |", flush=True)


def table(header: Sequence[str], lines: Iterable[Sequence[object]]) -> None:
    """Prints a Markdown table. Targets go in columns whose headers start with "Target", which publish.py leaves out."""
    for cells in [header, ["---"] * len(header), *lines]:
        print_row(cells)
    print(flush=True)


def hardware() -> str:
    """Describes this machine in a line."""
    info = Path("/proc/cpuinfo").read_text()
    model = next((line.split(":", 1)[1].strip() for line in info.splitlines() if line.startswith("model name")), "unknown CPU")
    vectors = "AVX-512" if " avx512vbmi" in info else "AVX2" if " avx2" in info else "no AVX2"
    return f"{model}, {os.cpu_count()} cores, {vectors}, {output('go', 'env', 'GOVERSION').strip()}"
