#!/usr/bin/env bash
# Run from an unpacked archive: verifies each bundled example, and checks its certificate.
set -euo pipefail
top=$(dirname "$(readlink -f "$0")")
farreach=$top/bin/farreach
output=$(mktemp -d)
trap 'rm -rf "$output"' EXIT

"$farreach" --version
for task in "$top"/examples/*.yml; do
  expected=$(sed -n 's/.*expected_verdict: //p' "$task")
  verdict=$("$farreach" "$task" --output "$output" | tail -n 1) || true
  echo "$(basename "$task"): $verdict"
  if [[ $verdict != "Verdict: $expected"* || ! -s $output/witness.yml ]]; then
    echo "error: expected $expected, with a witness" >&2
    exit 1
  fi
  "$farreach" check "$task" "$output/certificate.yml"
done
