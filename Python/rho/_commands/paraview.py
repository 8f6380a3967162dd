"""rho gui, rho run and rho plugin: ParaView with Rho loaded."""

import os
import shutil
import sys
from pathlib import Path

from .._calls import Error

FOLDER = Path(__file__).parents[1] / "_paraview"
PYTHON_PLUGIN = FOLDER / "plugin" / "rho_plugin.py"


def _prepend(variable: str, folder: Path) -> None:
    os.environ[variable] = os.pathsep.join(filter(None, [str(folder), os.environ.get(variable)]))


def _start(program: str, *arguments: str, needs_display: bool = False) -> int:
    """With the compiled plugin if this installation has one, and else with the Python plugin."""
    if not shutil.which(program):
        raise Error(f"There is no {program} on the PATH. Add your ParaView's bin folder to it.")
    compiled = Path(os.environ.get("RHO_PLUGINS", os.devnull))
    if (compiled / "Rho").is_dir():
        _prepend("PV_PLUGIN_PATH", compiled)
    else:
        _prepend("PV_PLUGIN_PATH", PYTHON_PLUGIN.parent)
        _prepend("PYTHONPATH", FOLDER / "startup")
    command = [program, *arguments]
    if needs_display and not os.environ.get("DISPLAY") and shutil.which("xvfb-run"):
        command = ["xvfb-run", "-a", "-s", "-screen 0 1280x1024x24 -noreset", *command]
    os.execvp(command[0], command)


def gui(arguments: list[str]) -> int:
    return _start("paraview", *arguments)


def run(arguments: list[str]) -> int:
    if not arguments:
        raise Error("Give the script to run.")
    return _start("pvbatch", arguments[0], "--", *arguments[1:], needs_display=True)


def _cannot_load_python_plugins() -> bool:
    """Whether the ParaView on the PATH imports a function that its Python has dropped."""
    program = shutil.which("paraview") or shutil.which("pvpython")
    modules = "lib/python3*/*-packages/paraview/detail/pythonalgorithm.py"
    return bool(program) and any(
        b"import getargspec" in path.read_bytes() and path.parents[3].name != "python3.10"
        for path in Path(str(program)).resolve().parents[1].glob(modules)
    )


def plugin(arguments: list[str]) -> int:
    if arguments:
        raise Error("plugin takes no arguments. It prints the path of the Python plugin.")
    print(PYTHON_PLUGIN)
    if _cannot_load_python_plugins():
        print(
            "Your ParaView has a fault that keeps it from loading any Python plugin. 'rho gui' and "
            "'rho run SCRIPT' work around it, and so does this before you start ParaView:\n"
            f"  export PYTHONPATH={FOLDER / 'startup'}",
            file=sys.stderr,
        )
    return 0
