#!/usr/bin/env bash
# The checks that are too slow for CI. Arguments choose among them. The first installs a package.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
snapshot=${RHO_DATA_DIR:?must hold snapshots/galaxy_interaction.hdf5}/snapshots/galaxy_interaction.hdf5
cd "$scratch"
cp "$root/Testing/ParaView/three_jobs.py" "$root/Examples/c/density.c" .

check_deb() {
  "$root/rho" package
  apt-get install -y "${RHO_BUILD_DIR:-$root/build}"/paraview-rho_*.deb
  env -u PV_PLUGIN_PATH pvbatch three_jobs.py
  # shellcheck disable=SC2046
  cc density.c $(pkg-config --cflags --libs rho)
  ./a.out
  rho density "$snapshot" image.npy --projection z --dimensions 256 | tee said
  /usr/bin/python3 "$root/Testing/ParaView/installed_mass.py" "$snapshot" image.npy said
  rho demo "$snapshot"
  apt-get purge -y paraview-rho
}

# Takes what pip is to install, into an environment that has nothing else.
check_python() {
  /usr/bin/python3 -m venv --clear environment
  environment/bin/pip install -q "$1"
  environment/bin/python "$root/Testing/ParaView/installed_mass.py" "$snapshot"
}

check_wheel() {
  "$root/rho" wheel
  check_python "${RHO_BUILD_DIR:-$root/build}"/wheel/*.whl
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

(($#)) || set -- deb wheel git clone options ranks benchmarks
for name in "$@"; do
  case $name in
  deb) check_deb ;;
  wheel) check_wheel ;;
  git) check_python "git+file://$root" ;;
  clone) check_clone ;;
  options) check_options ;;
  ranks) check_ranks ;;
  benchmarks) check_benchmarks ;;
  *) echo "There is no check named $name." >&2 && exit 2 ;;
  esac
done
