"""python -m rho, and the installed command, which runs this file by its path."""

import importlib
import os
import sys

if not __package__:
    sys.path[0] = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
    # Those of a ParaView that someone has built, for its readers and its mpi4py.
    sys.path += filter(None, [os.environ.get("RHO_PARAVIEW_PACKAGES")])
sys.exit(importlib.import_module("rho._commands").main())
