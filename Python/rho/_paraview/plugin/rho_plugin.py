"""Rho's Python plugin. Load this file in ParaView's Tools > Manage Plugins, or with LoadPlugin()."""

import importlib
import importlib.util
import os
import sys


def _import_package() -> None:
    """From beside this file, and without the other packages there, which are for another Python."""
    if sys.version_info < (3, 10):  # noqa: UP036
        raise ImportError("Rho needs a ParaView with Python 3.10 or later.")
    folder = os.path.abspath(os.path.join(os.path.abspath(__file__), "..", "..", ".."))
    spec = importlib.util.spec_from_file_location("rho", os.path.join(folder, "__init__.py"))
    if "rho" not in sys.modules and spec and spec.loader:
        sys.modules["rho"] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(sys.modules["rho"])


_import_package()
paraview_plugin_name = "RhoPython"
paraview_plugin_version = sys.modules["rho"].__version__
# ParaView takes the proxies that it finds among these.
globals().update(importlib.import_module("rho._paraview").PROXIES)
