#!/usr/bin/env bash
# Runs ./rho test on the last commit, in a root of a Debian release that debootstrap makes.
# Needs root, debootstrap and iproute2.
# Usage: check_debian.sh RELEASE [PYTEST ARGUMENTS]
# FOLDER may name the place for the root, and MIRROR a Debian mirror. RHO_DATA_DIR is passed on.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
release=${1:?give a release, such as trixie or forky}
shift
folder=${FOLDER:-$root/build/$release}
if [[ ! -x $folder/usr/bin/apt-get ]]; then
  # The script of sid serves every release, even one that this debootstrap does not know.
  debootstrap --variant=minbase --include=ca-certificates "$release" "$folder" "${MIRROR:-}" sid
fi
# The root reaches the network as this machine does.
cp /etc/hosts "$folder/etc"
cp -r /usr/local/share/ca-certificates "$folder/usr/local/share"
chroot "$folder" /usr/sbin/update-ca-certificates >/dev/null
grep -rh '^Acquire::.*;' /etc/apt/apt.conf.d >"$folder/etc/apt/apt.conf.d/99host" || true
echo force-unsafe-io >"$folder/etc/dpkg/dpkg.cfg.d/unsafe-io" # much faster, and the root is disposable
mkdir -p "$folder/data"
[[ -d $folder/rho ]] || git init -q -b main "$folder/rho"
git -C "$folder/rho" fetch -q "$root" HEAD
git -C "$folder/rho" reset -q --hard FETCH_HEAD
# The mounts end with the namespace.
# shellcheck disable=SC2016
enter='for part in proc sys dev; do mount --rbind "/$part" "$0/$part"; done
  [[ -z ${RHO_DATA_DIR:-} ]] || mount --bind -o ro "$RHO_DATA_DIR" "$0/data"
  chroot "$0" env PATH=/usr/sbin:/usr/bin ${RHO_DATA_DIR:+RHO_DATA_DIR=/data} /rho/rho test "$@"'
unshare --mount bash -c "$enter" "$folder" --version # installs and builds
# Open MPI 5 keeps to the loopback interface only where there is no other.
unshare --mount --net bash -c "ip link set lo up; $enter" "$folder" "$@"
