#!/usr/bin/env bash
# Runs a job on Flink:
#
#   ENDPOINT=HOST:8099 PARALLELISM=16 submit.sh score --input gs://… --output gs://…
#
# ENDPOINT is Beam's job server, and PARALLELISM the slots to use. WORKER is the
# path of editbeam on the task managers, if it is not the same as here.
set -euo pipefail

exec editbeam "${@:?give a command of editbeam, with its flags}" \
  --runner flink \
  --endpoint "${ENDPOINT:?set it to the HOST:PORT of the job server}" \
  --beam "parallelism=${PARALLELISM:?set it to the number of slots to use}" \
  --beam "environment_config=${WORKER-}" \
  --log-format json
