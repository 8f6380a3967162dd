"""Prints a digest of each output array of a saved state, which a release stores beside that:

PV_PLUGIN_PATH=... PYTHONPATH=Testing/Common pvpython Testing/ParaView/state_results.py \\
    Data/state-1.2.pvsm >Data/state-1.2.json
"""

import json
import sys
from pathlib import Path

from paraview import simple
from release_script import digests

state = Path(sys.argv[1]).resolve()
simple.LoadState(str(state), data_directory=str(state.parent))
sources = sorted(simple.GetSources().items())
rows = [f"{json.dumps(name)}: {json.dumps(digests(source))}" for (name, _), source in sources]
print("{\n" + ",\n".join(rows) + "\n}")
