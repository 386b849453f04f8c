#!/usr/bin/env python3
"""Times search in a genome beside edlib's infix mode, and measures its memory on long streams."""

import gzip
import json
import random
import subprocess
import sys
import time
from pathlib import Path

import harness

PATTERNS = 10  # of each length; the times are their mean
PERCENTS, LENGTHS = (5, 15, 30), (24, 100, 1000)  # of edits, and of patterns


class Bench:
    def __init__(self, work: Path) -> None:
        self.work = work
        self.driver = harness.go_build("./tests/bench/search", work)
        self.editbeam = harness.go_build("./cmd/editbeam", work)
        self.edlib = harness.cpp_build("search_edlib", "-ledlib")
        self.random = random.Random(6)
        if source := harness.data("genome.fa.gz"):
            self.genome = "".join(gzip.decompress(source.read_bytes()).decode().splitlines()[1:])
        else:
            self.genome = "".join(self.random.choices("ACGT", k=2_800_000))
        self.text = self.write("genome.txt", self.genome)
        pairs = [(a, b) for a in ["", *"ACGT"] for b in ["", *"ACGT"] if a != b]
        rules = [{"from": a, "to": b, "cost": 1 + i * 3 % 7 % 4} for i, (a, b) in enumerate(pairs)]
        self.costs = self.write("costs.json", json.dumps({"insert": 4, "delete": 4, "substitute": 4, "rules": rules}))

    def write(self, name: str, content: str) -> Path:
        path = self.work / f"search-{name}"
        path.write_text(content)
        return path

    def patterns(self, count: int, length: int, edits: int) -> Path:
        """Writes stretches of the genome, each with that many random edits."""
        lines = []
        for _ in range(count):
            start = self.random.randrange(len(self.genome) - 2 * length)
            symbols = list(self.genome[start : start + 2 * length])
            for _ in range(edits):
                at, kind = self.random.randrange(length), self.random.randrange(3)
                other = self.random.choice("ACGT".replace(symbols[at], ""))
                symbols[at : at + 1] = [[], [other], [other, symbols[at]]][kind]
            lines.append("".join(symbols[:length]))
        return self.write("patterns.txt", "\n".join(lines))

    def each(self, *command: str | Path | float) -> tuple[float, list[list[str]]]:
        """Returns the mean time of a driver's patterns, and their answers."""
        lines = [line.split() for line in harness.output(*command).splitlines()]
        return sum(float(line[0]) for line in lines) / len(lines), [line[1:] for line in lines]

    def job(self, text: Path, patterns: Path, bound: int) -> list[str | Path | float]:
        return [self.editbeam, "search", "--quiet", "--input", text, "--patterns", patterns, "--max-distance", bound]

    def job_time(self, patterns: Path, bound: int) -> float:
        return harness.best_of(3, lambda: harness.output(*self.job(self.text, patterns, bound), "--workers", 1))

    def one_pattern(self) -> None:
        lines = []
        self.random.seed("one")
        for percent in PERCENTS:
            for length in LENGTHS:
                k, target = length * percent // 100, percent == 5
                patterns = self.patterns(PATTERNS if target else 3, length, k)
                peer, expected = self.each(self.edlib, k, self.text, patterns)
                unit, answers = self.each(self.driver, "-bound", k, self.text, patterns)
                if answers != expected:
                    sys.exit(f"edlib disagrees on patterns of {length} within {k}")
                line = [f"{length:,}", k, harness.duration(peer), harness.duration(unit), f"{peer / unit:.1f}×"]
                for bound in (k, 2 * k)[: 1 + target]:
                    weighted, _ = self.each(self.driver, "-bound", bound, "-costs", self.costs, self.text, patterns)
                    line.append(f"{weighted / unit:.1f}×")
                    if bound == k:
                        met = peer >= 3 * unit and weighted <= 3 * unit
                lines.append([*line, harness.verdict(met)] if target else [*line, "", ""])
        header = ["Pattern", "Bound", "edlib", "editbeam", "Faster", "Time with costs", "The same, twice the bound"]
        harness.table([*header, "Target: 3× faster, 3× the time"], lines)

    def many_patterns(self) -> None:
        lines = []
        self.random.seed("many")
        for k in (1, 2, 3):
            patterns = self.patterns(1000, 24, k)
            seconds, matches = harness.output(self.driver, "-together", "-runs", 3, "-bound", k, self.text, patterns).split()
            if int(matches) < 1000:
                sys.exit("a planted pattern was not found")
            first = self.write("first.txt", "\n".join(patterns.read_text().split()[:PATTERNS]))
            one, _ = self.each(self.driver, "-bound", k, self.text, first)
            ratio = float(seconds) / one
            verdict = harness.verdict(ratio <= 30) if k == 1 else ""
            jobs = self.job_time(patterns, k) / self.job_time(self.write("first.txt", first.read_text().split()[0]), k)
            lines.append([k, harness.duration(one), harness.duration(float(seconds)), f"{ratio:.1f}×", f"{jobs:.1f}×", verdict])
        harness.table(["Bound", "One pattern of 24", "1,000 patterns", "Ratio", "The same, whole job", "Target: at most 30×"], lines)

    def streams(self) -> None:
        """Searches copies of the genome: piped into the library, and as one FASTA record by the job."""
        self.random.seed("streams")
        patterns, fasta, report = self.patterns(1, 100, 5), self.work / "search-long.fa", self.work / "search-peak.txt"
        peak = ["/usr/bin/time", "-f", "%M", "-o", str(report)]
        wrapped = "".join(self.genome[i : i + 70] + "\n" for i in range(0, len(self.genome), 70)).encode()
        lines = []
        for size, label in ((50e6, "50 MB"), (5e9, "5 GB")):
            copies = round(size / len(self.genome))
            command = [*peak, str(self.driver), "-bound", "5", "-", str(patterns)]
            with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as library:
                assert library.stdin and library.stdout
                library.stdin.writelines([self.genome.encode()] * copies)
                library.stdin.close()
                seconds, matches = library.stdout.read().split()
            line = [label, f"{int(matches):,}", harness.duration(float(seconds)), f"{int(report.read_text()) / 1024:.0f} MB"]
            try:
                with fasta.open("wb") as out:
                    out.writelines([b">long\n", *[wrapped] * copies])
                start = time.perf_counter()
                rows = harness.output(*peak, *self.job(fasta, patterns, 5)).splitlines()
                line += [harness.duration(time.perf_counter() - start), f"{int(report.read_text()) / 1024:.0f} MB"]
            finally:
                fasta.unlink(missing_ok=True)
            if len(rows) != int(matches) or len(rows) < copies:
                sys.exit(f"the job found {len(rows)} matches in {copies} copies, and the library {int(matches)}")
            lines.append(line)
        harness.table(["Text", "Matches", "Library, from a pipe", "Peak memory", "Job, from a FASTA file", "Peak memory"], lines)


def main() -> None:
    harness.run_parts(__doc__, Bench, "one_pattern", "many_patterns", "streams")


if __name__ == "__main__":
    main()
