#!/usr/bin/env bash
# Runs ./rho test with ParaView 5.13, in a Debian 13 root that debootstrap makes.
# Needs root and iproute2.
# Usage: check_debian13.sh [FOLDER [PYTEST ARGUMENTS]]. MIRROR may name a Debian mirror.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
folder=${1:-$root/build/debian13}
(($# == 0)) || shift
[[ -x $folder/usr/bin/apt-get ]] || debootstrap --variant=minbase trixie "$folder" ${MIRROR:+"$MIRROR"}
mkdir -p "$folder/rho"
git -C "$root" archive HEAD | tar -x -C "$folder/rho"
# The mounts end with the namespace.
# shellcheck disable=SC2016
enter='for part in proc sys dev; do mount --rbind "/$part" "$0/$part"; done
  chroot "$0" env PATH=/usr/sbin:/usr/bin /rho/rho test "$@"'
unshare --mount bash -c "$enter" "$folder" --version # installs and builds
# Open MPI 5 keeps to the loopback interface only where there is no other.
unshare --mount --net bash -c "ip link set lo up; $enter" "$folder" "$@"
