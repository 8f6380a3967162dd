# shellcheck shell=bash
# For ./rho: the compiled plugin in a conda environment of its own, with conda-forge's ParaView.

conda_program() {
  local program
  for program in "${MAMBA_EXE:-}" micromamba mamba "${CONDA_EXE:-}" conda; do
    command -v "$program" && return
  done
  echo "There is no micromamba, mamba or conda on the PATH." >&2
  return 1
}

# Takes the environment's folder, and then CMake's options.
install_in_conda() {
  local prefix conda verb=create folder=$RHO_BUILD_DIR/for-conda
  prefix=$(realpath -m "$1")
  shift
  conda=$(conda_program)
  mkdir -p "$folder"
  if ! cmp -s "${root:?}/Tools/conda.txt" "$prefix/conda-meta/rho.txt"; then
    [[ ! -d $prefix/conda-meta ]] || verb=install
    echo "Installing ParaView and a compiler in $prefix" >&2
    "$conda" "$verb" --yes --prefix "$prefix" --override-channels --channel conda-forge \
      --file "$root/Tools/conda.txt" >"$folder/install.log" 2>&1 || {
      tail -n 30 "$folder/install.log" >&2
      return 1
    }
    cp "$root/Tools/conda.txt" "$prefix/conda-meta/rho.txt"
  fi
  # A build for another environment would keep that one's libraries.
  is_configured "$folder" "-DCMAKE_PREFIX_PATH=$prefix" || rm -rf "$folder"/CMake{Cache.txt,Files}
  local tools=$prefix/bin/x86_64-conda-linux-gnu sysroot=$prefix/x86_64-conda-linux-gnu/sysroot
  export PATH=$prefix/bin:$PATH CC=$tools-cc CXX=$tools-c++
  # This ParaView's own X11 rules out conda-forge's GLX, whose functions libGL has too.
  build_in "$folder" "-DCMAKE_PREFIX_PATH=$prefix" "-DCMAKE_INSTALL_PREFIX=$prefix" \
    -DCMAKE_FIND_USE_CMAKE_SYSTEM_PATH=OFF "-DCMAKE_SYSTEM_IGNORE_PREFIX_PATH=/usr" \
    "-DOPENGL_glx_LIBRARY=$sysroot/usr/lib64/libGL.so" "-DCMAKE_INCLUDE_PATH=$sysroot/usr/include" \
    -DRHO_USE_PARAVIEW=ON -DRHO_USE_HDF5=ON -DRHO_USE_MPI=OFF -DRHO_USE_CUDA=OFF "$@"
  cmake --install "$folder" >>"$folder/install.log"
  echo "Rho is installed. Start ParaView with it as $prefix/bin/paraview, or activate that environment."
}
