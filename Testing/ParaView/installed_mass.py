"""Checks that an installed Rho's image holds the mass of a Gadget HDF5 snapshot, as h5py reads it.

Usage: installed_mass.py SNAPSHOT [IMAGE.npy WHAT_THE_COMMAND_SAID]. Without these, Python's rho makes it.
"""

import re
import subprocess
import sys
from pathlib import Path

import numpy as np

TOTAL_MASS = """
import sys, h5py
file = h5py.File(sys.argv[1])
table = file["Header"].attrs["MassTable"]
print(sum(
    group["Masses"][:].sum(dtype=float) if "Masses" in group else table[int(name[-1])] * len(group["Coordinates"])
    for name, group in file.items() if name.startswith("PartType")
))
"""

if len(sys.argv) > 2:
    values = np.load(sys.argv[2])
    spacing = np.array(re.search("Spacing (.*)", Path(sys.argv[3]).read_text())[1].split(), float)
else:
    import rho

    image = rho.density(rho.read(sys.argv[1]), dimensions=256, projection="z")
    values, spacing = image.values, image.spacing
found = values.sum() * spacing[0] * spacing[1]
expected = float(subprocess.check_output(["/usr/bin/python3", "-c", TOTAL_MASS, sys.argv[1]]))
print(f"The image holds {found:.12g}, of {expected:.12g}.")
assert abs(found / expected - 1) < 1e-7
