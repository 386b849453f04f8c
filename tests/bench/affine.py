#!/usr/bin/env python3
"""Affine gaps and free ends on one thread, by code point, beside WFA2, parasail and edlib. Answers are compared."""

import random
import statistics

import harness
import strings
from harness import duration, table, verdict
from strings import Pairs, Workload, agree, write_pairs

# A mismatch costs 4, so the bounds of the unit-cost rows are taken that many times.
MISMATCH = 4
NO_BOUND = 10**9
WHOLE_TABLE = [f"nw_{method}_{bits}" for method in ("striped", "scan", "diag") for bits in (16, 32)]


def proteins(count: int, length: int) -> Pairs:
    """Random proteins, and copies with 10% to 70% of their residues replaced and a few short gaps."""
    r, residues = random.Random(1), b"ARNDCQEGHILKMFPSTWYV"
    pairs = []
    for _ in range(count):
        left, share = bytes(r.choices(residues, k=length)), r.uniform(0.1, 0.7)
        right = bytearray(r.choice(residues) if r.random() < share else c for c in left)
        for _ in range(int(10 * share)):
            at, size = r.randrange(len(right)), r.randint(1, 8)
            right[at : at + size * r.randrange(2)] = bytes(r.choices(residues, k=size * r.randrange(2)))
        pairs.append((left, bytes(right)))
    return pairs


class Benchmark(strings.Benchmark):
    def made(self, name: str, pairs: Pairs) -> Workload:
        write_pairs(self.work / f"{name}.pairs", pairs)
        return Workload(name, NO_BOUND, self.work / f"{name}.pairs")

    def wfa2(self) -> None:
        lines, ratios = [], []
        for unit in self.workloads:
            if unit.name in ("real-strain", "real-read", "short-dna"):
                w = Workload(unit.name, MISMATCH * unit.bound, unit.file)
                ours, peer = self.ours(w, "-costs", "affine"), self.peer(w, "wfa2-affine")
                agree(w, ours, peer)
                ratios.append(peer.seconds / ours.seconds)
                lines.append([w, duration(ours.seconds), duration(peer.seconds), f"{ratios[-1]:.1f}×", verdict(ratios[-1] >= 1)])
        mean = statistics.geometric_mean(ratios)
        lines.append(["geometric mean", "", "", f"{mean:.1f}×", f"2×: {verdict(mean >= 2)}"])
        table(["Mismatch 4, a gap of n 6 + 2n", "editbeam", "WFA2", "Faster", "Target: no slower"], lines)

    def whole_tables(self) -> None:
        """Compares, without a bound, every pair of dna whose whole table parasail fills in a moment."""
        if pairs := [pair for pair in strings.public("dna") if len(pair[0]) < 15_000]:
            w = self.made("dna", pairs)
            agree(w, self.ours(w, "-costs", "affine"), self.peer(w, "affine:nw_scan_32"))
            print(f"The affine distances of {len(pairs)} pairs of dna equal parasail's.\n")

    def blosum62(self) -> None:
        w = self.made("2,000 proteins of 300", proteins(2000, 300))
        ours = self.ours(w, "-costs", "blosum62")
        doubled = [2 * d for d in ours.distances]
        exact = [(peer.seconds, name) for name in WHOLE_TABLE if (peer := self.peer(w, "blosum62:" + name)).distances == doubled]
        if not exact:
            raise SystemExit(f"{w.name}: the distances differ from parasail's")
        best, name = min(exact)
        line = [w.name, duration(ours.seconds), f"{duration(best)} ({name})", f"{best / ours.seconds:.1f}×", verdict(ours.seconds <= best)]
        table(["blosum62", "editbeam", "parasail's best", "Faster", "Target: no slower"], [line])

    def infix(self) -> None:
        # The middle half of each right side is looked for in its left side.
        if pairs := [(right[len(right) // 4 : -len(right) // 4], left) for left, right in strings.public("dna") if len(left) < 200_000]:
            w = self.made("dna-infix", pairs)
            ours, peer = self.ours(w, "-align", "infix"), self.peer(Workload(w.name, -1, w.file), "edlib-infix")
            agree(w, ours, peer)
            line = [f"{len(pairs)} pairs of dna", duration(ours.seconds), duration(peer.seconds), f"{peer.seconds / ours.seconds:.1f}×"]
            table(["Infix, unit costs", "editbeam, with the range", "edlib, the distance", "Faster"], [line])


def main() -> None:
    harness.run_parts(__doc__, Benchmark, "wfa2", "blosum62", "whole_tables", "infix")


if __name__ == "__main__":
    main()
