#!/usr/bin/env python3
"""This checkout beside the last release, by turns, on what the release's benchmark covered. Answers are compared.

Each side runs its own drivers, on the inputs of the other scripts. Those that take long are cut down.
"""

import json
import shutil
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import harness
import jobs
import join
import kernelize
import pyarrow.parquet as pq
import repair
import rules
import search
import sizing
import sketch
import strings
import trees

EDITBEAM = "./cmd/editbeam"
NOISE = 1.1  # the ratio up to which a workload counts as no slower

# A workload gets two turns, and up to five while they take less than QUICK seconds in all, or PATIENT if it seems slower.
FEWEST_TURNS, MOST_TURNS, QUICK, PATIENT = 2, 5, 1.5, 20

Timed = tuple[float, object]  # seconds, and an answer
Word = str | Path | float


class Benchmark:
    def __init__(self, work: Path) -> None:
        self.work, self.out = work, work / "out"
        self.programs: dict[str, tuple[Path, Path]] = {}
        self.differing: list[str] = []
        harness.print_row(["Workload", "Release", "Now", "Time ratio", f"Target: at most {NOISE}×"])
        harness.print_row(["---"] * 5)

    def several(self, package: str, measure: Callable[[Path], dict[str, Timed]]) -> None:
        """Runs the two builds of a program by turns, and prints a row for each workload that measure names."""
        if package not in self.programs:
            self.programs[package] = harness.released(package), harness.go_build(package, self.work)
        best: dict[str, list[float]] = {}
        start = time.perf_counter()
        for turn in range(MOST_TURNS):
            slower = any(now > NOISE * old for old, now in best.values())
            if turn >= FEWEST_TURNS and time.perf_counter() - start > (PATIENT if slower else QUICK):
                break
            # Who goes first alternates, since that one finds the caches cold.
            runs = {side: measure(self.programs[package][side]) for side in (turn % 2, 1 - turn % 2)}
            for name, (old, answer) in runs[0].items():
                now, own_answer = runs[1][name]
                best[name] = [min(pair) for pair in zip(best.get(name, (old, now)), (old, now), strict=True)]
                if turn == 0 and answer != own_answer:
                    self.differing.append(name)
        for name, (old, now) in best.items():
            verdict = "**the answers differ**" if name in self.differing else harness.verdict(now <= NOISE * old)
            harness.print_row([name, harness.duration(old), harness.duration(now), f"{now / old:.2f}×", verdict])

    def one(self, name: str, package: str, measure: Callable[..., Timed], *arguments: Any) -> None:
        self.several(package, lambda program: {name: measure(program, *arguments)})

    def run_job(self, editbeam: Path, words: Sequence[Word], columns: Sequence[str] = ("status", "distance")) -> Timed:
        shutil.rmtree(self.out, ignore_errors=True)
        seconds = harness.best_of(1, lambda: harness.output(editbeam, *words, "-q", "-o", self.out))
        result = pq.read_table(self.out, columns=list(columns))
        return seconds, result.sort_by([(name, "ascending") for name in columns]) if words[0] == "join" else result

    def startup(self) -> None:
        def quickest(editbeam: Path, words: list[Word]) -> Timed:
            return harness.best_of(10, lambda: harness.output(editbeam, *words)), None

        tiny: list[Word] = ["score", "-i", harness.ROOT / "examples/ocr.csv"]
        self.one("start-up: `--version`", EDITBEAM, quickest, ["--version"])
        self.one("start-up: `score`, 8 rows, printed", EDITBEAM, quickest, [*tiny, "-q"])
        self.one("start-up: `score`, 8 rows, to a folder", EDITBEAM, quickest, [*tiny, "-q", "-o", self.out, "--overwrite"])

    def strings(self) -> None:
        def row(what: object, costs: str, unit: str, run: Callable[..., strings.Timing], *arguments: object) -> None:
            def measure(driver: Path) -> Timed:
                timing = run(driver, *arguments, "-costs", costs, "-unit", unit, "-time", "100ms")
                return timing.seconds, timing.distances

            self.one(f"strings: {what}, {costs} costs, by {unit}", "./tests/bench/strings", measure)

        for w in strings.workloads(harness.folder("strings")):
            settings = [(costs, unit) for costs in ("unit", "weighted") for unit in ("codepoint", "byte")] + [("uniform-gaps", "byte")]
            if (w.name, w.bound) == ("revisions-text", 100):
                settings += [("ocr", "codepoint"), ("ocr", "byte"), ("unit", "grapheme"), ("unit", "word"), ("unit", "line")]
            for costs, unit in settings:
                row(w, costs, unit, strings.timed, w)
        for shape in strings.SHAPES:
            for costs in ("unit", "weighted"):
                for length, count in [(10**5, 20), (10**7, 2)]:
                    row(f"{shape}, {length:,} symbols", costs, "codepoint", strings.generated, shape, length, count)

    def kernelize(self) -> None:
        folder, kernels = harness.folder("kernelize"), self.work / "kernels"

        def measure(syntax: str, editbeam: Path) -> dict[str, Timed]:
            corpus, name = kernelize.write_corpus(folder, syntax), f"kernelize: revisions-{syntax}"
            score: list[Word] = ["score", "--as", syntax, "--costs", kernelize.cost_file(folder, 0), "--max-distance", kernelize.BOUND]
            found = {f"{name}, storing": self.run_job(editbeam, ["kernelize", "--as", syntax, "-i", corpus, *kernelize.LIMITS], ["id"])}
            shutil.rmtree(kernels, ignore_errors=True)
            self.out.rename(kernels)
            for what, source in [("kernels", kernels), ("pairs", corpus)]:
                found[f"{name}, scoring {what}"] = self.run_job(editbeam, [*score, "-i", source])
            return found

        for syntax in kernelize.SYNTAXES if harness.data("") else []:
            self.several(EDITBEAM, partial(measure, syntax))

    def rules(self) -> None:
        ocr = harness.output(harness.released(EDITBEAM), "costs", "ocr")

        def row(name: str, **workload: object) -> None:
            self.one(f"rules, a pair: {name}", "./tests/bench/rules", rules.timed, workload)

        for name, costs, sets in rules.generated(ocr):
            for size, pairs in zip(rules.SIZES, sets, strict=True):
                row(f"{name}, {size:,} symbols", Costs=costs, Bound=rules.BOUND, Pairs=pairs)
            row(f"{name}, {size:,} symbols, no kernel", Costs=costs, Bound=rules.BOUND, Pairs=pairs[:10], NoKernel=True)
        for name, bound in rules.REAL if harness.data("") else []:
            pairs = rules.public(name)
            row(f"{name}, bound {bound}, once", Costs=ocr, Bound=bound, Pairs=pairs, Once=True)
            row(f"{name}, bound {bound}, cascade", Costs=ocr, Bound=bound, Pairs=pairs if bound < 100 else pairs[::40])

    def jobs(self) -> None:
        bench = jobs.Bench(harness.folder("jobs"))
        inputs = ["prose", "prose-one-group", "books-one-page", "huge", "short"] + (["revisions"] if harness.data("") else [])
        for name, workers in [*((name, 2) for name in inputs), ("prose", 1)]:
            what = f"jobs: `{name}.parquet`, {'two workers' if workers == 2 else 'one worker'}"
            self.one(what, EDITBEAM, self.run_job, bench.arguments(f"{name}.parquet", workers))
        for w in sizing.WORKLOADS:
            if corpus := sizing.corpus(harness.folder("sizing"), w):
                words = [*w.command.split(), "-i", corpus / "0.parquet", "--workers", 1]
                self.one(f"jobs: {w.rows_in_file:,} of {w.name}, `{w.command}`", EDITBEAM, self.run_job, words)

    def trees(self) -> None:
        files, pairs = trees.cost_files(self.work), harness.data("revisions-json.jsonl.gz")
        tasks = {"Distance": "distance", "Parsed": "with parsing", "Edits": "with edits", "NoKernel": "no kernel"}

        def corpus(path: Path, driver: Path) -> dict[str, Timed]:
            found = zip(trees.TABLES, json.loads(harness.output(driver, "corpus", path, *files))["Tables"], strict=True)
            return {f"trees: revisions-json, {name}, {tasks[k]}": (t[k], t["Distances"]) for (name, *_), t in found for k in tasks}

        def grown(shape: str, driver: Path) -> dict[str, Timed]:
            found = zip(["distance", "edits"], json.loads(harness.output(driver, "grow", shape, 10**6, files[1])), strict=True)
            return {f"trees: 10⁶ nodes, {trees.SHAPES[shape]}, {task}": (r["Seconds"], r["Distance"]) for task, r in found}

        if pairs:
            self.several("./tests/bench/trees", partial(corpus, pairs))
        for shape in trees.SHAPES:
            self.several("./tests/bench/trees", partial(grown, shape))

    def repair(self) -> None:
        def rows(title: Callable[[dict[str, Any]], str], *arguments: str | Path, key: str = "ours") -> None:
            def measure(driver: Path) -> dict[str, Timed]:
                return {f"repair: {title(m)}": (m[key], m["distance"]) for m in repair.measure(driver, *arguments)}

            self.several("./tests/bench/repair", measure)

        def faults(name: str, m: dict[str, Any]) -> str:
            return f"100 MB of {name}, {'mixed faults' if m['mixed'] else 'closers lost'}"

        large, small = repair.documents(harness.folder("repair"))
        for name, path in large.items():
            rows(partial(faults, name), "json", path)
        rows(lambda m: f"{m['shape']} nest, 10⁶ deep, weighted", "nests", key="large")
        rows(lambda m: f"2·10⁶ brackets, {m['shape']}, {m['faults']} faults", "unit")
        rows(lambda m: f"10 MB, {m['faults']:,} faults", "faults", small)

    def search(self) -> None:
        bench, package = search.Bench(harness.folder("search")), "./tests/bench/search"

        def whole_job(editbeam: Path, words: list[Word]) -> Timed:
            return harness.best_of(3, lambda: harness.output(editbeam, *words)), harness.output(editbeam, *words).count("\n")

        for length in search.LENGTHS:
            for k in (length * percent // 100 for percent in search.PERCENTS):
                patterns = bench.patterns(2, length, k)
                for costs, flags in [("unit", []), ("weighted", ["-costs", bench.costs])]:
                    words = ["-runs", 3, "-bound", k, *flags, bench.text, patterns]
                    self.one(f"search: a pattern of {length:,}, bound {k}, {costs} costs", package, bench.each, *words)
        for k in (1, 2, 3):
            patterns, name = bench.patterns(1000, 24, k), f"search: 1,000 patterns of 24, bound {k}"
            self.one(name, package, bench.each, "-together", "-runs", 3, "-bound", k, bench.text, patterns)
            self.one(f"{name}, whole job", EDITBEAM, whole_job, bench.job(bench.text, patterns, k)[1:])

    def sketch(self) -> None:
        texts, package = sketch.Bench(harness.folder("sketch")).texts, "./tests/bench/sketch"

        def comparing(driver: Path, k: int) -> Timed:
            found = json.loads(harness.output(driver, "size", texts["random words"], 10**6, k, "codepoint"))
            return found["compare"], found["bytes"]

        for name, path in texts.items():
            words = ["sketch", "--workers", 1, "--max-edits", 8, "-i", path]
            self.one(f"sketch: {name}, whole job", EDITBEAM, self.run_job, words, ["sketch"])
        for k in (8, 128):
            self.one(f"sketch: comparing two of 1 MB, K = {k}", package, comparing, k)

    def join(self) -> None:
        names = partial(join.with_typos, 10**5, join.name)
        workloads: list[tuple[str, Callable[[], list[str]], str]] = [
            ("200,000 real words", partial(join.real_words, Path("/usr/share/dict"), 200_000), "--max-distance=2"),
            ("1,000,000 names", partial(join.with_typos, 10**6, join.name), "--max-distance=2"),
            ("100,000 names", names, "--max-distance=2"),
            ("100,000 names", names, "--min-similarity=0.8"),
            ("100,000 URLs", partial(join.with_typos, 10**5, join.url), "--max-distance=2"),
            ("20,000 DNA reads", partial(join.with_typos, 20_000, join.read, "ACGT"), "--max-distance=8"),
            ("4,000 forms", partial(join.with_typos, 4000, join.form), "--max-distance=5"),
        ]
        for name, make, bound in workloads:
            file = self.work / (name.replace(",", "").replace(" ", "-") + ".parquet")
            if join.write_input(file, make):
                words = ["join", "-i", file, bound, "--workers=1"]
                self.one(f"join: {name}, `{bound}`", EDITBEAM, self.run_job, words, ["left_id", "right_id", "distance"])


def main() -> None:
    parts = ["startup", "strings", "kernelize", "rules", "jobs", "trees", "repair", "search", "sketch", "join"]
    if differing := harness.run_parts(__doc__, Benchmark, *parts).differing:
        raise SystemExit("the answers differ from the release's: " + "; ".join(differing))


if __name__ == "__main__":
    main()
