#!/usr/bin/env bash
# What `check --netns` takes for a chain of FRR routers. Run it as root, after `npm run build`.
#   bench/namespaces.sh [COUNT]
set -euo pipefail
cd "$(dirname "$0")/.."
count=${1:-50} prefix=nt-bench$$ folder=$(mktemp -d)
trap 'test/support/frr-lab.sh destroy "$prefix" "$count"; rm -r "$folder"' EXIT

node bin/isis-dissect.js check --netns "$prefix-*" --run "test/support/frr-lab.sh deploy $prefix $count" \
  --wait 200 --html "$folder/report.html" &
check=$!

# The proportional set size counts shared pages once, and includes the capture buffers.
while pids="$check $(pgrep -P "$check" -x 'tcpdump|dumpcap|node' || true)"; kill -0 "$check"; do
  for pid in $pids; do cat "/proc/$pid/smaps_rollup" "/proc/$pid/stat" || true; done |
    awk '/^Pss:/ { kib += $2 } /^[0-9]+ \(/ { ticks += $14 + $15 } END { print kib + 0, ticks + 0 }'
  sleep 0.5
done >"$folder/samples" 2>/dev/null
wait "$check"
awk -v hz="$(getconf CLK_TCK)" '$1 > kib { kib = $1 } $2 > ticks { ticks = $2 }
  END { printf "Peak memory %d MiB, CPU time %.1f s, with the capture processes.\n", kib / 1024, ticks / hz }' "$folder/samples"
