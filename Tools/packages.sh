# shellcheck shell=bash
# For ./rho: installs the packages of packages.txt that are missing, by what the system offers.

as_root() {
  if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

is_installed() {
  [[ $(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null) == installed* ]]
}

is_offered() {
  [[ $(LC_ALL=C apt-cache policy "$1") == *"Candidate: "[0-9]* ]]
}

# Takes the names of groups, and prints those of their packages that are not installed.
missing_packages() {
  local group packages package needs
  [[ " $* " != *" build "* ]] || set -- library commands "$@"
  needs=$(apt-cache depends paraview 2>/dev/null || true)
  while read -r group packages; do
    [[ " $* " == *" ${group%@*} "* ]] || continue
    [[ $group != *@* || $needs == *": ${group#*@}"* ]] || continue
    for package in $packages; do
      is_installed "$package" || echo "$package"
    done
  done < <(grep '^[a-z]' "${root:?}/packages.txt")
}

say_what_is_needed() {
  cat >&2 <<'END'
Rho needs CMake 3.21, a C and C++ compiler with OpenMP, pkg-config, Qhull and zlib. Its commands need
NumPy and pycparser, and the plugin ParaView 5.11 or later with its development files. See docs/installing.md.
END
}

# Takes the names of groups.
install_packages() {
  [[ -z ${ParaView_DIR:-} ]] && command -v apt-get >/dev/null || return 0
  local log=$RHO_BUILD_DIR/install.log missing package absent=()
  mapfile -t missing < <(missing_packages "$@")
  ((${#missing[@]})) || return 0
  if ((EUID != 0)) && ! sudo -v; then
    echo "These packages are missing, and only root can install them:" >&2
    echo "  apt-get update && apt-get install ${missing[*]}" >&2
    return 1
  fi
  mkdir -p "$RHO_BUILD_DIR"
  echo "Looking for missing packages. The details go to $log" >&2
  # An old list, or one without some other source, may still serve.
  as_root apt-get update >"$log" 2>&1 || true
  mapfile -t missing < <(missing_packages "$@")
  for package in "${missing[@]}"; do
    is_offered "$package" || absent+=("$package")
  done
  if ((${#absent[@]})); then
    grep -E '^[EW]:' "$log" >&2 || true
    echo "This system does not offer the packages ${absent[*]}." >&2
    say_what_is_needed
    return 1
  fi
  # Downloading counts as the first third.
  if ! as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends \
    -o APT::Status-Fd=1 "${missing[@]}" 2>&1 | tee -a "$log" |
    sed -nuE 's/^dlstatus:[0-9]+:([0-9]+)\.[0-9]*:.*/\1 300/p; s/^pmstatus:[^ ]*:([0-9]+)\.[0-9]*:.*/50+\1 150/p' |
    show_progress "Installing ${#missing[@]} packages, and those that they need"; then
    grep -vE '^(dl|pm)status:' "$log" | tail -n 20 >&2
    return 1
  fi
}

# Some systems' ParaView and VTK name their Python modules to CMake without the version that the
# files have, and are then not found.
link_python_modules() {
  [[ -z ${ParaView_DIR:-} ]] || return 0
  local name module
  while read -r name; do
    for module in "/usr${name%.so}".cpython-*.so; do
      [[ ! -e $module || -e /usr$name ]] || as_root ln -s "$module" "/usr$name"
    done
  done < <(grep -rshoE '/lib/python3/dist-packages/[A-Za-z0-9_/]+\.so' /usr/lib/*/cmake/{paraview,vtk}* | sort -u)
}
