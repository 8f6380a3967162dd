"""The command line, the same for pip's package, an installed plugin and a checkout."""

import sys
import warnings
from typing import Any

from .._calls import Error, RhoWarning
from . import demo, density, paraview
from .options import COMMAND

COMMANDS = {
    "demo": demo.main,
    "density": density.main,
    "gui": paraview.gui,
    "run": paraview.run,
    "plugin": paraview.plugin,
}
USAGE = f"""Usage: {COMMAND} COMMAND

  demo [FILE]            the density of a particle file, or of a model halo, as .vti and .png
  density INPUT OUTPUT   a batch job; {COMMAND} density --help lists its options
  gui [ARGUMENTS]        ParaView with Rho loaded
  run SCRIPT             a pvbatch script with Rho loaded
  plugin                 prints the path of the Python plugin, which any ParaView can load"""


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    sys.stderr.write(f"Warning: {message}\n")


def main() -> int:
    command, *arguments = sys.argv[1:] or [""]
    if command not in COMMANDS:
        is_asked_for = command in ("-h", "--help", "help")
        print(USAGE, file=sys.stdout if is_asked_for else sys.stderr)
        return 0 if is_asked_for else 2
    warnings.showwarning = _show_warning
    warnings.simplefilter("once", RhoWarning)
    try:
        return COMMANDS[command](arguments)
    except (Error, MemoryError, OSError) as error:
        print(error, file=sys.stderr)
    except KeyboardInterrupt:
        return 130
    return 1
