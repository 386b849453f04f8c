#!/usr/bin/env bash
# Runs a job on Dataflow, with the application default credentials:
#
#   PROJECT=ID REGION=europe-west1 STAGING=gs://BUCKET/staging \
#     submit.sh score --input gs://… --output gs://…
#
# MACHINES is how many workers to start (default 4), and MACHINE_TYPE their kind.
# The editbeam on the PATH is uploaded as the worker, so build it for linux/amd64
# with CGO_ENABLED=0.
set -euo pipefail

# The work is known beforehand, so every machine starts at once.
exec editbeam "${@:?give a command of editbeam, with its flags}" \
  --runner dataflow \
  --beam "project=${PROJECT:?set it to the id of a Google Cloud project}" \
  --beam "region=${REGION:?set it to the region of the bucket}" \
  --beam "staging_location=${STAGING:?set it to gs://BUCKET/PATH}" \
  --beam "worker_machine_type=${MACHINE_TYPE:-n2-standard-8}" \
  --beam "num_workers=${MACHINES:-4}" \
  --beam "max_num_workers=${MACHINES:-4}" \
  --log-format json
