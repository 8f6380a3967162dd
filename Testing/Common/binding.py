"""The Python package, as the build has laid it out with its own libraries."""

import importlib
import sys

from project import BUILD

FOLDER = BUILD / "python"
sys.path.insert(0, str(FOLDER))
rho = importlib.import_module("rho")
