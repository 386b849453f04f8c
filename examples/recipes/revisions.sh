#!/bin/sh
# Revision tracking: which words changed on each page? A page that was only
# reflowed has distance 0, and one with more than 5 edits is "beyond": rewritten.
set -e
editbeam score --input examples/revisions.jsonl --unit word --max-distance 5 --edits --keep editor --format table
