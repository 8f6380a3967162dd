"""Usage: pynbody_maps.py SNAPSHOT VIEW.npz. Adds pynbody's maps of the gas in that view to the file.
It runs in an environment of its own."""

import sys
import warnings

import numpy as np
import pynbody

warnings.simplefilter("ignore")
view = dict(np.load(sys.argv[2]))
snapshot = pynbody.load(sys.argv[1])
snapshot.physical_units()
snapshot.properties.pop("boxsize", None)
gas = snapshot.gas
found = {"own_center": np.array(pynbody.analysis.halo.shrink_sphere_center(gas))}
gas["pos"] -= view["center"]
near = gas[pynbody.filt.Sphere(10)]
gas["vel"] -= (drift := np.array(near.mean_by_mass("vel")))
found["own_spin"] = np.array(pynbody.analysis.angmom.ang_mom_vec(near))
gas["vel"] += drift
gas["pos"], gas["vel"] = (np.array(gas[name]) @ view["frame"] for name in ("pos", "vel"))
gas["smooth"] = pynbody.sph.smooth(gas)
for name in ["rho", "temp", "vz"]:
    pipeline = pynbody.sph.renderers.make_render_pipeline(
        gas,
        quantity=name,
        width=40,
        resolution=100,
        approximate_fast=False,
        **({"out_units": "Msol kpc^-2"} if name == "rho" else {"weight": "rho"}),
    )
    found[name] = np.array(pipeline.render())
np.savez(sys.argv[2], **found)
