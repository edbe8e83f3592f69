#!/usr/bin/env bash
# Writes models.zip: a data folder with live models, as the second release (commit bcc61c4) leaves it when it is killed at work.
#
#   integration/testdata/released/make-models.sh RELEASED_BINARY
#
# The archive holds data/, the inputs in problems/, and in results/ what the release gave for each model and finished job.
# It stands for what users have stored, so never write it with a later flowd.
set -euo pipefail
flowd=$(realpath "$1")
archive=$(realpath "$(dirname "$0")")/models.zip
work=$(mktemp -d)
daemon=
trap 'if [ -n "$daemon" ]; then kill -KILL "$daemon"; fi; rm -rf "$work"' EXIT
cd "$work"
mkdir problems results

echo '1 1 200 10 10 2000 1 4 5000 0 0 100 100 1 500' >problems/ties
echo '1 1 4096 64 64 32768 1 10000 64000 0 0 100 100 1 1000' >problems/blocker
printf 'from,to,cost,capacity\nmill,town,2,3\nmill,town,5,10\n' >problems/arcs
printf 'node,supply\nmill,4\ntown,-4\n' >problems/nodes
printf 'p min 4 4\nn 1 1\nn 2 1\nn 3 -1\nn 4 -1\na 1 3 0 1 2\na 1 4 0 1 3\na 2 3 0 1 5\na 2 4 0 1 1\n' >problems/assignment
awk 'BEGIN { n = 60000; print "p min 2", n "\nn 1", n "\nn 2", -n; for (i = 0; i < n; i++) print "a 1 2 0 1 1" }' >problems/large

await() { timeout 60 sh -c "until grep -qs '$1' log; do sleep 0.01; done"; }
start() {
  rm -f log
  # JetStream stores the retention with the data, and applies it as it starts. A century keeps the finished jobs.
  FLOWD_JOBS_RETENTION=876000h FLOWD_NAME=released FLOWD_DATA_DIR=data FLOWD_NATS_LISTEN=127.0.0.1:0 FLOWD_HTTP_LISTEN=off \
    FLOWD_LOG_FORMAT=json FLOWD_JOBS_SLOTS=1 "$flowd" 2>log &
  daemon=$!
  await '"msg":"ready"'
  server=$(grep -o 'nats://[0-9.:]*' log | head -1)
}
stop() {
  kill "$1" "$daemon"
  wait "$daemon" || true
  daemon=
}
run() { "$flowd" "$@" --server "$server"; }
keep() { run model get "$1" >"results/$1"; }

start
run model open put-away problems/arcs --nodes problems/nodes >/dev/null
keep put-away
stop -TERM

start
run model open edited problems/ties >/dev/null
awk 'BEGIN { for (i = 1; i <= 300; i++) # They lead to a snapshot, and to a log after it.
  printf "{\"edits\": [{\"arc\": %d, \"cost\": %d}, {\"add\": {\"from\": %d, \"to\": %d, \"cost\": 1, \"capacity\": 20}}]}\n",
    i * 6, i % 5, 1 + i % 200, 1 + i * 7 % 200 }' | run model edit edited >/dev/null
run model open auction problems/assignment --method auction >/dev/null
echo '{"edits": [{"add": {"from": 3, "to": 1, "cost": 1}}]}' | run model edit auction >/dev/null
run model open large problems/large >/dev/null # Its answer fits no message.
for model in edited auction large; do keep "$model"; done

run submit problems/arcs --nodes problems/nodes --id finished --wait --json --solution >results/finished
run submit problems/blocker --id blocker --method altstep-classic --finish none --tolerance 1e-300
run submit problems/arcs --nodes problems/nodes --id queued
await '"job started","id":"blocker"'
stop -KILL
rm -f "$archive"
zip -q -r -9 -X "$archive" data problems results
