#!/bin/sh
# Deduplication: put customers whose names are within 2 edits into one cluster.
set -e
editbeam join --input examples/customers.csv --text-column name --ignore-case --max-distance 2 --clusters --output duplicates --overwrite
editbeam show duplicates --clusters --format table
