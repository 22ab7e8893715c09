#!/bin/bash
# Builds the image with buildah and tries it. Needs root, buildah and debootstrap, but no container engine
# and no image registry: the base is made from Debian's packages.
#
#   deploy/checks/image.sh [flags for `buildah build`, such as a --volume with pip's settings]
#
# BASE_FOLDER keeps the base from one run to the next, and MIRROR names a Debian mirror.
set -euo pipefail
cd "$(dirname "$0")/../.."

scratch=$(mktemp -d)
chmod 755 "$scratch"
trap 'rm -rf --one-file-system "$scratch"' EXIT
export BUILDAH_ISOLATION=chroot
buildah() { command buildah --root "$scratch/images" --runroot "$scratch/run" --storage-driver vfs "$@"; }
step() { printf '\n== %s (at %s s)\n' "$1" "$SECONDS"; }

step "Make the base"
base=${BASE_FOLDER:-$scratch/base}
if [ ! -e "$base" ]; then
    debootstrap --variant=minbase --include=python3,python3-venv bookworm "$base" ${MIRROR:+"$MIRROR"} | tail -1
fi
empty=$(buildah from scratch)
buildah add --quiet "$empty" "$base" /
buildah config --env PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin "$empty"
buildah commit --quiet --rm "$empty" localhost/base

step "Build"
# The OCI format has no place for a health check.
buildah build --format docker --pull-never --build-arg BASE=localhost/base \
    --file deploy/Dockerfile --tag localhost/samewise "$@" .
container=$(buildah from --pull-never localhost/samewise)
# Here the container shares this machine's network, so it keeps to loopback, on a port that is free.
port=$(python3 -c 'import socket; print(socket.create_server(("127.0.0.1", 0)).getsockname()[1])')
inside() { buildah run --env SAMEWISE_HOST=127.0.0.1 --env SAMEWISE_PORT="$port" "$container" -- "$@"; }
kernels() { inside sh -c 'find "$NUMBA_CACHE_DIR" -name "*.nbc" -printf "%p %T@\n" | sort'; }

step "It does not run as root"
test "$(inside id -u)" = 10001

step "The demo runs, and compiles nothing"
compiled=$(kernels)
test -n "$compiled"
inside samewise demo --headless
diff <(echo "$compiled") <(kernels)

step "The health check fails until the service is ready"
health=$(buildah inspect --type image --format '{{index .Docker.Config.Healthcheck.Test 3}}' localhost/samewise)
inside sh -ec '
    if python -c "$1" 2>/dev/null; then exit 1; fi
    samewise serve &
    trap "kill $!; wait" EXIT
    timeout 120 sh -c "until python -c \"\$0\" 2>/dev/null; do sleep 1; done" "$1"
' sh "$health"

step "Passed"
buildah images localhost/samewise
