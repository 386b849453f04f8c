#!/usr/bin/env python3
"""TEDS of real tables on one thread, beside docling-metrics-table. Both parse the HTML."""

import json

import harness
from docling_metrics_table import TableMetric, TableMetricHTMLInputSample
from docling_metrics_table.docling_metrics_table import TableMetricKind
from harness import duration, table, verdict

ROWS = 10_000
TARGET = 3


def main() -> None:
    parser = harness.parser(__doc__)
    parser.add_argument("--rows", type=int, default=ROWS)
    args = parser.parse_args()
    path, tables = harness.data("tables.jsonl.gz"), harness.rows("tables.jsonl.gz")
    if not path:
        return
    ours = json.loads(harness.output(harness.go_build("./tests/bench/trees", args.work), "teds", path, args.rows))
    # The peer's scores differ from PubTabNet's, so ours are compared with the published ones.
    for row, value in zip(tables, ours["Values"], strict=True):
        if abs(value - row["teds"]) > 1e-8:
            raise SystemExit(f"{row['id']} scores {value}, not {row['teds']}")
    metric = TableMetric([TableMetricKind.TEDS])
    samples = [TableMetricHTMLInputSample(id=r["id"], html_a=r["left"], html_b=r["right"]) for r in tables]
    theirs = harness.best_of(1, lambda: [metric.evaluate_sample(samples[i % len(samples)]) for i in range(args.rows)])
    ratio = theirs / ours["Seconds"]
    line = [f"{args.rows:,}", duration(ours["Seconds"]), duration(theirs), f"{ratio:.1f}×", f"{TARGET}×, {verdict(ratio >= TARGET)}"]
    table(["Tables", "editbeam", "docling-metrics-table", "Faster by", "Target"], [line])


if __name__ == "__main__":
    main()
