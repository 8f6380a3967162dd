#!/usr/bin/env bash
# The checks that are too slow for CI. Arguments choose among them. The first installs a package.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
build=${RHO_BUILD_DIR:-$root/build}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
snapshot=${RHO_DATA_DIR:?must hold snapshots/galaxy_interaction.hdf5}/snapshots/galaxy_interaction.hdf5
cd "$scratch"
cp "$root/Testing/ParaView/three_jobs.py" "$root/Examples/c/density.c" .

check_deb() {
  "$root/rho" package
  apt-get install -y "$build"/paraview-rho_*.deb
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
  environment/bin/rho density "$snapshot" image.npy --projection z --dimensions 256 | tee said
  /usr/bin/python3 "$root/Testing/ParaView/installed_mass.py" "$snapshot" image.npy said
  environment/bin/python -m rho demo "$snapshot"
}

check_wheel() {
  "$root/rho" wheel
  check_python "$build"/wheel/*.whl
  RHO_PACKAGE=$(echo "$scratch"/environment/lib/python3*/site-packages/rho)
  export RHO_PACKAGE # for the checks of the Python plugin, here and in conda's ParaView
  "$root/rho" test Testing/ParaView/test_python_plugin.py
}

# The programs that the tests compare with come from the system's build. Most tests of the GUI are
# left out, since this ParaView has further readers and asks which to use.
check_conda() {
  "$root/rho" test Testing/ParaView/test_release.py
  RHO_BUILD_DIR=$scratch "$root/rho" conda "$scratch/conda"
  env -u PV_PLUGIN_PATH conda/bin/pvpython three_jobs.py
  rm conda/bin/plugins/Rho # The tests choose their plugin.
  mkdir -p for-conda/bin
  ln -s "$build/bin/offload" for-conda/bin
  ln -s "$build/lib/libbaselines.so" for-conda/lib
  ln -s "$build/other_readers" for-conda
  micromamba install -y -p "$scratch/conda" -c conda-forge paraview=5.11.0 h5py # pip's has another HDF5
  conda/bin/python -m pip install -q "numpy<2" pytest pytest-xdist scipy pandas astropy xarray
  PATH=$scratch/conda/bin:$PATH RHO_BUILD_DIR=$scratch/for-conda OMP_WAIT_POLICY=passive \
    xvfb-run -a -s "-screen 0 1500x1100x24 -noreset" \
    python -m pytest -n 2 --dist loadfile "$root/Testing/ParaView" \
    -k "not (first_pictures or forecast_charts or panels or test_gui or file_open)"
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

(($#)) || set -- deb wheel conda git clone options ranks benchmarks
for name in "$@"; do
  case $name in
  deb) check_deb ;;
  wheel) check_wheel ;;
  conda) check_conda ;;
  git) check_python "git+file://$root" ;;
  clone) check_clone ;;
  options) check_options ;;
  ranks) check_ranks ;;
  benchmarks) check_benchmarks ;;
  *) echo "There is no check named $name." >&2 && exit 2 ;;
  esac
done
