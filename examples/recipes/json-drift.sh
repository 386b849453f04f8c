#!/bin/sh
# JSON drift: how far has each configuration moved from its baseline, and where?
# Key order and number formats do not count; a changed key costs more than a value.
set -e
editbeam score --input examples/configs.jsonl --as json --costs examples/tree-costs.yaml --max-distance 20 --edits --format table
