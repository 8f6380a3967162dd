#!/usr/bin/env bash
# The commands for users, which ./rho and the installed rho share. Both first set the paths to
# ParaView's programs and to the plugin.
set -euo pipefail
tools=$(dirname "${BASH_SOURCE[0]}")
export RHO_COMMAND=${RHO_COMMAND:-rho} PYTHONDONTWRITEBYTECODE=1

usage() {
  cat <<END
Usage: $RHO_COMMAND COMMAND

  demo [FILE]            the density of a particle file, or of a model halo, as .vti and .png
  gui [ARGUMENTS]        ParaView with Rho loaded
  density INPUT OUTPUT   a batch job; $RHO_COMMAND density --help lists its options
  run SCRIPT             a pvbatch script with Rho loaded
END
}

# Runs a command on a virtual display, unless there is a real one.
with_display() {
  if [[ -n ${DISPLAY:-} ]] || ! command -v xvfb-run >/dev/null; then "$@"; else xvfb-run -a -s "-screen 0 1280x1024x24 -noreset" "$@"; fi
}

command=${1:-}
(($# == 0)) || shift
case $command in
demo) with_display pvbatch "$tools/demo.py" -- "$@" ;;
gui) exec paraview "$@" ;;
density) exec pvpython --no-mpi "$tools/density.py" -- "$@" ;;
run) with_display pvbatch "${1:?give a script}" -- "${@:2}" ;;
-h | --help | help) usage ;;
*) usage >&2 && exit 2 ;;
esac
