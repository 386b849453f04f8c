#!/bin/sh
# Deduplication: keep each customer whose name is not within 2 edits of one that was kept before.
# Then show which kept row stands for each of the others. docs/guides/deduplicate.md explains it.
set -e
editbeam join --input examples/customers.csv --text-column name --ignore-case --skip-empty --max-distance 2 \
	--deduplicate --keep name,city --clusters --output unique --overwrite
editbeam show unique --format table
editbeam show unique --clusters --format table
