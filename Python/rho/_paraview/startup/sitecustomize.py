"""On the PYTHONPATH, it lets ParaView 5.11 load Python plugins under Python 3.11, which has dropped a
function that ParaView imports."""

import importlib.machinery
import inspect
import os
import runpy
import sys

if not hasattr(inspect, "getargspec"):
    vars(inspect)["getargspec"] = inspect.getfullargspec

# This file hides any other of its name.
_here = os.path.dirname(os.path.realpath(__file__))
_others = [folder for folder in sys.path if os.path.realpath(folder) != _here]
if (
    _hidden := importlib.machinery.PathFinder.find_spec("sitecustomize", _others)
) and _hidden.origin:
    runpy.run_path(_hidden.origin)
