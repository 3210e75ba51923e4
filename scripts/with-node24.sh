#!/usr/bin/env bash
# Runs a command with Node 24 first on the PATH. It comes from npm, into a temporary folder.
set -euo pipefail

folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
npm install --prefix "$folder" --no-save --prefer-offline --no-audit --no-fund --loglevel=error node@24
export PATH="$folder/node_modules/node/bin:$PATH"
node --version | grep '^v24\.'
"$@"
