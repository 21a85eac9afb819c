#!/usr/bin/env bash
# Fails if the exported Go API has changed in a way that could break a program
# written against a release. Usage: scripts/apidiff.sh [COMMIT], with apidiff on PATH.
set -euo pipefail
cd "$(dirname "$0")/.."
release=${1:-b0c914e}

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/release"
git archive "$release" | tar -x -C "$work/release"

# apidiff names each internal package that it skips on stderr, so that is shown only on failure.
quietly() { "$@" 2>"$work/log" || { cat "$work/log" >&2; exit 1; }; }
(cd "$work/release" && quietly apidiff -m -w "$work/api" cdasweep)
quietly apidiff -m -incompatible "$work/api" cdasweep >"$work/changes"

grep -v '^#' scripts/apidiff-allowed.txt >"$work/allowed"
if grep -vxFf "$work/allowed" "$work/changes"; then
  echo "These changes break programs written against $release: undo them, or add to the API instead." >&2
  exit 1
fi
echo "The exported API is compatible with $release."
