#!/usr/bin/env bash
# Copies into DIR the licences of Go and of every module that is linked into sweep,
# for the platform that GOOS and GOARCH name. Usage: scripts/licences.sh DIR
set -euo pipefail
mkdir -p "$1"
out=$(cd "$1" && pwd)
cd "$(dirname "$0")/.."

# copy ROOT FOLDER NAME copies the notices in one folder of the module NAME, whose files lie under ROOT.
copy() {
  local file
  while IFS= read -r file; do
    mkdir -p "$out/$3/$(dirname "${file#"$1"/}")"
    cat "$file" >"$out/$3/${file#"$1"/}"
  done < <(find "$2" -maxdepth 1 -type f \( -iname 'licen[cs]e*' -o -iname 'copying*' -o -iname 'notice*' -o -iname 'patents*' \) ! -name '*.go')
}

copy "$(go env GOROOT)" "$(go env GOROOT)" go
linked=$(CGO_ENABLED=0 go list -deps -f '{{if and .Module (not .Module.Main)}}{{.Module.Path}}|{{.Module.Dir}}|{{.Dir}}{{end}}' ./cmd/sweep)
while IFS='|' read -r module root package; do
  # A package may have a licence of its own, in its folder or in one above it.
  until [[ $package == "$root" ]]; do
    copy "$root" "$package" "$module"
    package=$(dirname "$package")
  done
  copy "$root" "$root" "$module"
  # Some modules keep the texts, or those of the code that they build on, in a folder.
  for folder in licenses LICENSES THIRD_PARTY_LICENSES; do
    if [[ -d $root/$folder && ! -d $out/$module/$folder ]]; then
      mkdir -p "$out/$module/$folder"
      cp "$root/$folder"/* "$out/$module/$folder"
      chmod -R u+w "$out/$module/$folder"
    fi
  done
  [[ -d $out/$module ]] || { echo "$module has no licence file that this script knows of" >&2; exit 1; }
done <<<"$linked"
[[ -d $out/go ]] || { echo "$(go env GOROOT) has no LICENSE: use a Go toolchain from go.dev" >&2; exit 1; }
