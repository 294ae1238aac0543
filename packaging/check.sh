#!/usr/bin/env bash
# Takes an installed PoolPlanner through the example, away from the checkout. It needs X, xdotool and xprop:
#   xvfb-run -a packaging/check.sh dist/poolplanner/poolplanner
set -euo pipefail
program=$(realpath "$1")
folder=$(mktemp -d)
trap 'kill "${window:-}" 2>/dev/null || true; rm -rf "$folder"' EXIT
cd "$folder"
export POOLPLANNER_HOME="$folder/home" QT_QPA_PLATFORM=xcb

fail() { echo "$program: $1" >&2; exit 1; }

"$program" example .
"$program" decode example.poolplan example-results.csv --json >first.json
grep -qF '"retest": ["S' first.json || fail "the example's first round leaves nothing to retest"
"$program" decode example.poolplan example-retest.csv --json -o report.pdf >calls.json
grep -qF '"positive": ["S42", "S171", "S305"], "retest": []' calls.json || fail "the example gives other calls"
grep -qF '"reportable": true' calls.json || fail "the example is not reportable"
grep -qa DejaVuSans report.pdf || fail "the report lacks its font"
"$program" export example.poolplan -o map.xlsx
"$program" plan --sample-list map.xlsx --prevalence 0.01 --pools 60 -o again.poolplan --json >plan.json
grep -qF '"validated": true' plan.json || fail "a plan of 60 pools is not validated"

"$program" example.poolplan &
window=$!
shown=$(timeout 60 xdotool search --sync --name '^Example') || fail "the window does not open the example"
xprop -id "$shown" _NET_WM_ICON | grep -q CARDINAL || fail "the window lacks its icon"
xdotool windowfocus --sync "$shown" key ctrl+1 sleep 3 key ctrl+2 sleep 1 key ctrl+3 sleep 1 key ctrl+q
timeout 30 tail --pid "$window" -f /dev/null || fail "the window does not close"
wait "$window" || fail "the window ended with an error"
[ ! -e "$POOLPLANNER_HOME/errors.log" ] || fail "$(cat "$POOLPLANNER_HOME/errors.log")"
echo "$program works."
