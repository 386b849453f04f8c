#!/usr/bin/env bash
# Runs a Flink cluster on this machine: a job manager, two task managers and
# Beam's job server, each a process of its own, on 127.0.0.1 only.
#
#   cluster.sh up         fetch the jars, start what is not running, and wait for it
#   cluster.sh down       stop it
#   cluster.sh status     list the processes; fail unless all four run
#   cluster.sh kill NAME  kill one process outright, such as taskmanager-1
#   cluster.sh fetch      only fetch the jars
#
# It needs a JDK 17, Maven and curl. Settings, with their defaults:
#
#   EDITBEAM_FLINK_DIR=.build/flink  logs and state
#   EDITBEAM_FLINK_PORT=8099         the job server; its artifact service is one below
#   EDITBEAM_FLINK_REST_PORT=8081    Flink's REST API
#   EDITBEAM_FLINK_SLOTS=2           slots of each task manager, and the parallelism of a
#                                    job, so that either task manager can finish it alone
set -euo pipefail

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
build=$(dirname "$(dirname "$here")")/.build
jars=$build/flink-jars
dir=${EDITBEAM_FLINK_DIR:-$build/flink}
port=${EDITBEAM_FLINK_PORT:-8099}
rest_port=${EDITBEAM_FLINK_REST_PORT:-8081}
slots=${EDITBEAM_FLINK_SLOTS:-2}
java=${JAVA_HOME:+$JAVA_HOME/bin/}java
names=(jobmanager taskmanager-1 taskmanager-2 jobserver)
patience=300 # seconds for the cluster to start

die() {
  echo "cluster.sh: $*" >&2
  exit 1
}

need() {
  for tool; do
    command -v "$tool" >/dev/null || die "$tool is not installed"
  done
}

fetch() {
  local sum
  sum=$(cat "$here/pom.xml" "$here"/*.java | cksum)
  [[ -f $jars/sum && $(<"$jars/sum") == "$sum" ]] && return
  need mvn "${java}c"
  echo "fetching Flink and Beam's job server with Maven" >&2
  rm -rf "$jars"
  mvn --batch-mode --quiet --file "$here/pom.xml" dependency:copy-dependencies -DoutputDirectory="$jars" >&2
  "${java}c" -proc:none -classpath "$jars/*" -d "$jars/classes" "$here"/*.java
  echo "$sum" >"$jars/sum"
}

configure() {
  mkdir -p "$dir/conf" "$dir/tmp"
  cat >"$dir/conf/config.yaml" <<YAML
jobmanager.rpc.address: 127.0.0.1
jobmanager.rpc.port: $((port - 2))
jobmanager.bind-host: 127.0.0.1
taskmanager.host: 127.0.0.1
taskmanager.bind-host: 127.0.0.1
rest.address: 127.0.0.1
rest.bind-address: 127.0.0.1
rest.port: $rest_port
web.submit.enable: false

parallelism.default: $slots
taskmanager.numberOfTaskSlots: $slots
taskmanager.load-balance.mode: SLOTS

# Without a restart strategy, a batch job fails with its first task manager.
restart-strategy.type: fixed-delay
restart-strategy.fixed-delay.attempts: 3
restart-strategy.fixed-delay.delay: 3s
heartbeat.interval: 1s
heartbeat.timeout: 120s
pekko.ask.timeout: 120s

# Every process has the same jars, so a job need not load them anew.
classloader.resolve-order: parent-first

# What Flink's own scripts would derive from the size of a process.
taskmanager.cpu.cores: $slots
taskmanager.memory.task.heap.size: 896m
taskmanager.memory.task.off-heap.size: 256m
taskmanager.memory.framework.heap.size: 128m
taskmanager.memory.framework.off-heap.size: 128m
taskmanager.memory.managed.size: 256m
taskmanager.memory.network.min: 64m
taskmanager.memory.network.max: 64m
# By default each output of a stage reserves a quarter of that.
taskmanager.network.sort-shuffle.min-buffers: 16
taskmanager.memory.jvm-metaspace.size: 256m
taskmanager.memory.jvm-overhead.min: 192m
taskmanager.memory.jvm-overhead.max: 192m
YAML
}

# pid NAME prints the id of a running process. The mark on its command line
# tells it from one that has come by the same id since.
pid() {
  local id
  [[ -f $dir/$1.pid ]] && id=$(<"$dir/$1.pid") &&
    [[ $(ps -ww -o args= -p "$id") == *"-Deditbeam.process=$dir/$1 "* ]] && echo "$id"
}

# start NAME CLASS ARGUMENTS...
start() {
  local name=$1 opens=() package
  shift
  pid "$name" >/dev/null && return
  for package in lang lang.reflect net io nio text time util util.concurrent util.concurrent.atomic util.concurrent.locks; do
    opens+=("--add-opens=java.base/java.$package=ALL-UNNAMED")
  done
  # The JVMs only hand out work, so they are set to start quickly.
  FLINK_CONF_DIR=$dir/conf nohup "$java" "-Deditbeam.process=$dir/$name" \
    -Xmx1g -XX:+UseSerialGC -XX:TieredStopAtLevel=1 "${opens[@]}" --add-opens=java.base/sun.nio.ch=ALL-UNNAMED \
    -Djava.net.preferIPv4Stack=true "-Djava.io.tmpdir=$dir/tmp" -Dorg.slf4j.simpleLogger.showDateTime=true \
    -Dorg.slf4j.simpleLogger.dateTimeFormat=HH:mm:ss.SSS \
    -classpath "$jars/classes:$jars/*" "$@" </dev/null >"$dir/$name.log" 2>&1 &
  echo $! >"$dir/$name.pid"
  disown
}

ready() {
  grep -q 'JobService started' "$dir/jobserver.log" &&
    [[ $(curl --silent --noproxy '*' --max-time 10 "http://127.0.0.1:$rest_port/overview") == *'"taskmanagers":2,'* ]]
}

up() {
  local name deadline
  need "$java" curl ps
  fetch
  configure
  start jobmanager org.apache.flink.runtime.entrypoint.StandaloneSessionClusterEntrypoint --configDir "$dir/conf"
  for name in taskmanager-1 taskmanager-2; do
    start "$name" org.apache.flink.runtime.taskexecutor.TaskManagerRunner --configDir "$dir/conf" \
      -D "taskmanager.resource-id=$name-$$"
  done
  start jobserver JobServer --job-host 127.0.0.1 --job-port "$port" --artifact-port $((port - 1)) --expansion-port -1 \
    --artifacts-dir "$dir/tmp/artifacts" --flink-master "127.0.0.1:$rest_port"
  deadline=$((SECONDS + patience))
  while sleep 1; do
    for name in "${names[@]}"; do
      pid "$name" >/dev/null && continue
      grep -E 'Exception|Error' "$dir/$name.log" | tail -n 3 >&2 || true
      down
      die "$name has stopped; see $dir/$name.log"
    done
    ready && break
    if ((SECONDS > deadline)); then
      down
      die "the cluster did not start in $patience seconds; see the logs in $dir"
    fi
  done
  echo "Flink is up. Add to a job: --runner flink --endpoint 127.0.0.1:$port"
}

# A worker ends when its task manager does.
stop() {
  local id
  if id=$(pid "$1"); then
    kill -KILL "$id"
    while pid "$1" >/dev/null; do sleep 0.1; done
  fi
  rm -f "$dir/$1.pid"
}

down() {
  local name
  for name in "${names[@]}"; do stop "$name"; done
  rm -rf "${dir:?}/tmp"
}

status() {
  local name id result=0
  for name in "${names[@]}"; do
    id=$(pid "$name") || { id=stopped result=1; }
    printf '%-14s %s\n' "$name" "$id"
  done
  return $result
}

[[ $dir == /* ]] || dir=$PWD/$dir
case "$#:${1-}" in
  1:up | 1:down | 1:status | 1:fetch) "$1" ;;
  2:kill)
    pid "$2" >/dev/null || die "$2 is not running; the names are ${names[*]}"
    stop "$2"
    ;;
  *)
    sed -n '2,/^set /s/^# \{0,1\}//p' "${BASH_SOURCE[0]}" >&2
    exit 2
    ;;
esac
