"""The Python package, laid out in the build's folder with the build's own libraries."""

import importlib
import os
import runpy
import sys

from project import BUILD, ROOT

# Each of pytest's workers has its own.
FOLDER = BUILD / "python" / os.environ.get("PYTEST_XDIST_WORKER", "main")


def lay_out():
    package = FOLDER / "rho"
    package.mkdir(parents=True, exist_ok=True)
    for old in package.glob("*.*"):
        old.unlink()
    for path in [*(ROOT / "Python" / "rho").glob("*.py"), *(BUILD / "lib").glob("librho*.so")]:
        (package / path.name).symlink_to(path)
    lines = runpy.run_path(str(ROOT / "Python" / "generate_c_api.py"))["lines"]
    (package / "_c.py").write_text("\n".join(lines()))


lay_out()
sys.path.insert(0, str(FOLDER))
rho = importlib.import_module("rho")
