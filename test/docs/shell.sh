# Read before each example. $ROOT is the checkout, and $DPP_URL the page's own server.
set -eo pipefail

# A request reaches only the page's server, and fails from status 400 up.
curl() {
  local status=0 address=${DPP_URL#http://}
  if [[ "$*" == *"$address"* ]]; then
    command curl -q --silent --show-error --fail-with-body --noproxy '*' --connect-to "::$address" "$@" || status=$?
  else
    echo 'Write the address as localhost:8080, or mark the block "sh no-run".' >&2
    status=2
  fi
  # An assignment or a pipe may swallow the status, so it is kept in a file too.
  [ $status = 0 ] || touch .failed
  return $status
}

# A server would hold the terminal, so it is started on a free port and stopped once it has printed its address.
start() {
  local log pid status=1
  log=$(mktemp -p .)
  command node "$ROOT/dist/cli/main.js" "$@" --host 127.0.0.1 --port 0 --data-dir "$log.data" >"$log" 2>&1 &
  pid=$!
  while kill -0 $pid 2>/dev/null; do
    if grep -q 'http://127.0.0.1:' "$log"; then status=0 && kill $pid && break; fi
    sleep 0.1
  done
  wait $pid || true
  cat "$log"
  return $status
}

dpp-server() {
  case $1 in
    serve) start "$@" ;;
    demo) start "$@" && touch .demo ;;
    *) command node "$ROOT/dist/cli/main.js" "$@" ;;
  esac
}

# Installing is for scripts/check-package.mjs to try.
npm() {
  case "$1 $2" in
    'start '*) dpp-server serve ;;
    'run demo') dpp-server demo ;;
  esac
}
npx() { [ "$1" = dpp-server ] && "$@"; }
git() { :; }
cd() { :; }
docker() { echo 'Mark a block that needs Docker "sh no-run".' >&2 && return 1; }
