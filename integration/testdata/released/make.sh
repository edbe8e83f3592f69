#!/usr/bin/env bash
# Writes format1.zip: a data folder as the released flowd (commit 60317dd) leaves it when it is killed at work.
#
#   integration/testdata/released/make.sh RELEASED_BINARY
#
# The archive holds data/, each job's problem in problems/, and in results/ what the release gave for each finished job.
# It stands for what users have stored, so never write it with a later flowd. A new format gets an archive of its own.
set -euo pipefail
flowd=$(realpath "$1")
archive=$(realpath "$(dirname "$0")")/format1.zip
work=$(mktemp -d)
daemon=
trap 'if [ -n "$daemon" ]; then kill -KILL "$daemon"; fi; rm -rf "$work"' EXIT
cd "$work"
mkdir problems results

echo '1 1 200 10 10 2000 1 1000 5000 0 0 100 100 1 500' | tee problems/{small,cancelled,queued} >problems/queued-warm
echo '1 1 1000 10 10 540000 1 1000 5000 0 0 100 0 1 500' >problems/large # its result fits no message
echo '1 1 2048 1024 1024 10000 1 10000 100000 0 0 100 100 1 1000' >problems/running
{
  awk 'BEGIN { for (i = 0; i < 30000; i++) print "c These comments make the file too long for a message." }'
  printf 'p min 2 1\nn 1 3\nn 2 -3\na 1 2 0 5 0.1\n'
} >problems/queued-large

# JetStream stores the retention with the data, and applies it as it starts. A century keeps the finished jobs.
FLOWD_JOBS_RETENTION=876000h FLOWD_NAME=released FLOWD_DATA_DIR=data FLOWD_NATS_LISTEN=127.0.0.1:0 FLOWD_HTTP_LISTEN=off \
  FLOWD_LOG_FORMAT=json FLOWD_JOBS_SLOTS=1 FLOWD_JOBS_CHECKPOINT=700ms "$flowd" 2>log &
daemon=$!
await() { timeout 60 sh -c "until grep -qs '$1' log; do sleep 0.01; done"; }
await '"msg":"ready"'
server=$(grep -o 'nats://[0-9.:]*' log | head -1)
submit() { "$flowd" submit "problems/$1" --server "$server" --id "$@"; }

submit small --wait --json --solution >results/small
submit large --wait --json --solution >results/large
submit running --method altstep --transport nats --shards 2 --tolerance 1e-9 # slow, since each step crosses NATS
submit queued --method altstep
submit queued-warm --warm-start small
submit queued-large
submit cancelled
"$flowd" cancel cancelled --server "$server"
"$flowd" result cancelled --server "$server" --json >results/cancelled || [ -s results/cancelled ]
await 'checkpoint stored'
kill -KILL "$daemon"
wait "$daemon" || true
daemon=
if grep '"job done".*"running"' log; then
  echo 'the running job finished before the kill; try again' >&2
  exit 1
fi
rm -f "$archive"
zip -q -r -9 -X "$archive" data problems results
