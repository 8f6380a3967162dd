#!/usr/bin/env bash
# The checks that are too slow for CI. Arguments choose among them. The first installs a package.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
cp "$root/Testing/ParaView/three_jobs.py" "$root/Examples/c/density.c" .

check_deb() {
  "$root/rho" package
  apt-get install -y "${RHO_BUILD_DIR:-$root/build}"/paraview-rho_*.deb
  env -u PV_PLUGIN_PATH pvbatch three_jobs.py
  # shellcheck disable=SC2046
  cc density.c $(pkg-config --cflags --libs rho)
  ./a.out
  apt-get purge -y paraview-rho
}

check_clone() {
  git clone -q "file://$root" clone
  cmake -S clone -B clone/build
  cmake --build clone/build --parallel "$(nproc)"
  cmake --install clone/build --prefix prefix
  rm -rf clone
  PV_PLUGIN_PATH=$scratch/prefix/bin/plugins pvbatch three_jobs.py
}

# With ParaView_DIR set, as for someone's own ParaView.
check_options() {
  cmake -S "$root" -B plain -G Ninja -DRHO_USE_{MPI,CUDA,QT}=OFF -DRHO_ASSERTIONS=ON
  ParaView_DIR=$(sed -n 's/^ParaView_DIR:PATH=//p' plain/CMakeCache.txt) RHO_BUILD_DIR=$scratch/plain "$root/rho" test
}

check_ranks() {
  RHO_THOROUGH=1 "$root/rho" test Testing/ParaView/test_{particles_on_ranks,pipelines}.py
}

check_benchmarks() {
  "$root/rho" bench
  "$root/rho" gpu
}

(($#)) || set -- deb clone options ranks benchmarks
for name in "$@"; do
  case $name in
  deb) check_deb ;;
  clone) check_clone ;;
  options) check_options ;;
  ranks) check_ranks ;;
  benchmarks) check_benchmarks ;;
  *) echo "There is no check named $name." >&2 && exit 2 ;;
  esac
done
