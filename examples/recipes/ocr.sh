#!/bin/sh
# OCR scoring: compare scans with their transcriptions, charging little for
# look-alikes, and see in a report which mistakes the scanner makes most.
set -e
editbeam score --input examples/ocr.csv --costs ocr --edits --output ocr-scored --overwrite
editbeam report ocr-scored --output ocr-report.html
editbeam show ocr-scored --format table
