#!/usr/bin/env bash
# Builds the image and uses it: start, upload, draw, stop, start again on the same volume, draw, stop.
# Usage: scripts/check-image.sh [--engine docker|buildah] [--base IMAGE]
set -euo pipefail
cd "$(dirname "$0")/.."

fail() {
  echo "check-image: $*" >&2
  exit 1
}

engine='' build_options=()
while [ $# -gt 0 ]; do
  case $1 in
    --engine) engine=${2:?--engine needs docker or buildah} ;;
    --base) build_options=(--build-arg "BASE=${2:?--base needs an image}") ;;
    *) fail "unknown option $1. The options are --engine docker|buildah and --base IMAGE." ;;
  esac
  shift 2
done
if [ -z "$engine" ]; then
  if docker info >/dev/null 2>&1; then engine=docker; else engine=buildah; fi
fi
[[ $engine =~ ^(docker|buildah)$ ]] || fail "--engine must be docker or buildah."
command -v "$engine" >/dev/null || fail "$engine is not installed. This needs a Docker engine, or buildah."

name=dpp-check-$$
folder=$(mktemp -d)
log=$folder/log
# The process that holds the running container's output, and ends with its exit code.
server=''
export DPP_API_KEY=check-$RANDOM$RANDOM

docker_build() { docker build "${build_options[@]}" --tag "$name" .; }
docker_exec() { docker run --rm --entrypoint "$1" "$name" "${@:2}"; }
docker_serve() { exec docker run --rm --name "$name" -v "$name:/data" -p 127.0.0.1::8080 -e DPP_API_KEY "$name"; }
docker_stop() { docker kill --signal TERM "$name" >/dev/null; }
docker_url() { echo "http://$(docker port "$name" 8080)"; }
docker_health() { docker exec "$name" "$@"; }
docker_inspect() { docker image inspect --format "{{range .Config.$1}}{{println .}}{{end}}" "$name"; }
docker_remove() {
  docker rm --force "$name"
  docker volume rm "$name"
  docker rmi "$name"
}

buildah_build() {
  # Only Docker's format keeps the HEALTHCHECK.
  buildah build --format docker "${build_options[@]}" --tag "$name" .
  buildah from --pull-never --name "$name" "localhost/$name"
  # As Docker does for a new volume, give it the owner and mode of the image's folder.
  cp -a "$(buildah mount "$name")/data" "$folder/data"
}
buildah_exec() { buildah run "$name" -- "$@"; }
buildah_serve() {
  local command
  mapfile -t command < <(buildah_inspect Entrypoint && buildah_inspect Cmd)
  # buildah publishes no ports, so the server takes a free one on this machine's loopback.
  exec buildah run --network host -v "$folder/data:/data" -e HOST=127.0.0.1 -e PORT=0 -e "DPP_API_KEY=$DPP_API_KEY" \
    "$name" -- "${command[@]}"
}
buildah_stop() {
  # buildah would answer SIGTERM by killing the server, so the signal goes to its last descendant.
  local process=$server child
  while child=$(pgrep -nP "$process"); do process=$child; done
  kill -TERM "$process"
}
buildah_url() { grep -om1 'http://127\.0\.0\.1:[0-9]*' "$log"; }
buildah_health() { buildah run --network host -e "PORT=${url##*:}" "$name" -- "$@"; }
buildah_inspect() {
  buildah inspect --type image --format "{{range .Docker.Config.$1}}{{println .}}{{end}}" "localhost/$name" | grep .
}
buildah_remove() {
  buildah rm "$name"
  buildah rmi "localhost/$name"
}

clean_up() {
  if [ -n "$server" ]; then
    cat "$log" >&2
    "${engine}_stop" 2>/dev/null && wait "$server"
  fi
  "${engine}_remove" >/dev/null 2>&1
  rm -rf "$folder"
}
trap 'set +e; clean_up' EXIT

start() {
  : >"$log"
  "${engine}_serve" >>"$log" 2>&1 &
  server=$!
  for _ in $(seq 240); do
    if grep -q 'listening at' "$log"; then
      url=$("${engine}_url")
      return
    fi
    kill -0 "$server" 2>/dev/null || break
    sleep 0.5
  done
  fail "the server did not start."
}

stop() {
  "${engine}_stop"
  wait "$server" || fail "after SIGTERM the server exited with $?."
  grep -q '"msg":"stopped"' "$log" || fail "the server did not shut down in order."
  server=''
}

call() { curl -sS --fail-with-body --noproxy '*' --max-time 120 -H "Authorization: Bearer $DPP_API_KEY" "$url$1" "${@:2}"; }
draw() { call /sample -d '{"dataset":"check","k":5,"count":3,"seed":1}'; }

"${engine}_build"
[ "$("${engine}_exec" id -u)" = 1000 ] || fail "the image does not run as user 1000."
"${engine}_exec" ls LICENSE NOTICE >/dev/null || fail "the image lacks LICENSE or NOTICE."

start
kernels=$(grep -o 'Native kernels serve[^"]*' "$log") || fail "the native kernels are not in use."
mapfile -t health < <("${engine}_inspect" Healthcheck.Test | grep . | tail -n +2)
"${engine}_health" "${health[@]}" || fail "the image's health check fails."
awk 'BEGIN { for (i = 1; i <= 3000; i++) printf "[%f,%f,%f,%f]\n", sin(i), cos(2 * i), sin(3 * i), cos(5 * i) }' >"$folder/items"
answer=$(call '/datasets/check?wait=true' -T "$folder/items") || fail "the upload was refused: $answer"
before=$(draw) || fail "the draw was refused: $before"
[ "$(grep -o '"id":' <<<"$before" | wc -l)" -eq 15 ] || fail "the draw is not 3 slates of 5: $before"
stop

start
after=$(draw) || fail "after the restart, the draw was refused: $after"
[ "$after" = "$before" ] || fail "after the restart, the same seed gave another answer: $after"
stop
echo "The image works with $engine, on Node $("${engine}_exec" node --version). $kernels"
