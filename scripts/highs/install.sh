#!/bin/sh
# Installs the WebAssembly build of HiGHS as .tools/bin/highs. Needs Node.js 18 or later.
set -eu

here=$(cd "$(dirname "$0")" && pwd)
tools=$(cd "$here/../.." && pwd)/.tools

if ! command -v npm >/dev/null || ! command -v node >/dev/null; then
	echo "install Node.js 18 or later with npm, or put a native highs program on PATH" >&2
	exit 1
fi

mkdir -p "$tools/highs" "$tools/bin"
if ! cmp -s "$here/package-lock.json" "$tools/highs/package-lock.json" || [ ! -d "$tools/highs/node_modules/highs" ]; then
	cp "$here/package.json" "$here/package-lock.json" "$tools/highs/"
	(cd "$tools/highs" && npm ci --ignore-scripts --no-audit --no-fund --loglevel=error)
fi
install -m 755 "$here/launcher.js" "$tools/highs/launcher.js"
ln -sf ../highs/launcher.js "$tools/bin/highs"

"$tools/bin/highs" --version
echo "Installed. To use it: export PATH=\"$tools/bin:\$PATH\""
