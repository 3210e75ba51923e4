#!/usr/bin/env bash
# Runs a command with Node 24 first on the PATH. It is installed into a temporary folder: conda-forge's build where
# micromamba is at hand, and otherwise the copy that is on npm.
set -euo pipefail

folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
if command -v micromamba >/dev/null; then
  micromamba create --quiet --yes --prefix "$folder/node" --override-channels --channel conda-forge nodejs=24
  export PATH="$folder/node/bin:$PATH"
else
  npm install --prefix "$folder" --no-save --prefer-offline --no-audit --no-fund --loglevel=error node@24
  export PATH="$folder/node_modules/node/bin:$PATH"
fi
node --version | grep '^v24\.'
"$@"
