"""A script that was written for release 1.0 still gives that release's results."""

import json
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
import release_script
from paraview import simple
from project import ROOT, launch
from snapshot_files import gadget, particles
from support import HERE

STORED = json.loads((ROOT / "Data" / "results-1.0.json").read_text())


del STORED["clusters"]["2 points"]  # the drawing of the tree, whose ring is corrected


LOAD_AND_CHOOSE = """
import sys
from paraview import simple
from support import outputs
simple.LoadState(sys.argv[1])
saved = simple.FindSource("Saved")
used = [outputs(saved)[0]["Kernel"]]
saved.Kernel = "Gaussian"
used.append(outputs(saved)[0]["Kernel"])
simple.LoadState(sys.argv[1])
print("Used:", ", ".join([*used, outputs(saved)[0]["Kernel"]]))
"""


def agree(found, stored):
    return {key: found.get(key) for key in stored} == {
        key: values
        if any(isinstance(one, str) for one in np.ravel(values))
        else pytest.approx(values, rel=1e-4 if "Anisotropy" in key else 1e-5)  # in dB, near 0
        for key, values in stored.items()
    }


def has_the_stored_results(name, proxy):
    return agree(release_script.digests(proxy), STORED[name])


@pytest.mark.parametrize(
    "state", sorted((ROOT / "Data").glob("*.pvsm")), ids=lambda path: path.stem
)
def test_the_state_of_every_release_gives_its_results(state):
    text = launch("pvbatch", HERE / "state_results.py", state, stderr=subprocess.DEVNULL)
    found, stored = json.loads(text), json.loads(state.with_suffix(".json").read_text())
    assert found.keys() == stored.keys()
    for name, digests in stored.items():
        if state.stem == "state-1.0" and "Cluster" in name:
            del digests["2 points"]
        assert agree(found[name], digests), name


@pytest.mark.parametrize(("is_old", "kernel"), [(True, "Cubic Spline"), (False, "Gaussian")])
def test_the_gaussian_of_an_old_state_still_gives_way_to_the_file(is_old, kernel, tmp_path):
    (tmp_path / "snap").write_bytes(gadget(particles((50, 0, 0, 0, 0, 0))))
    reader = simple.SnapshotReader(FileName=str(tmp_path / "snap"))
    settings = {"Estimator": "SPH", "Kernel": "Gaussian", "Dimensions": [8] * 3}
    made = simple.ParticleDensity(Input=reader, registrationName="Saved", **settings)
    simple.SaveState(path := str(tmp_path / "state.pvsm"))
    simple.Delete(made)
    state = ElementTree.parse(path)
    released = ElementTree.parse(ROOT / "Data" / "state-1.1.pvsm")
    names = {one.get("name") for one in released.find(".//Proxy[@type='ParticleDensity']")}
    proxy = state.find(".//Proxy[@type='ParticleDensity']")
    for one in [one for one in proxy if is_old and one.get("name") not in names]:
        proxy.remove(one)
    state.write(path)
    (tmp_path / "load.py").write_text(LOAD_AND_CHOOSE)
    text = launch("pvbatch", tmp_path / "load.py", path)
    assert f"Used: {kernel}, Gaussian, Gaussian" in text and "ERR|" not in text


def test_the_script_uses_every_proxy_of_its_release():
    state = (ROOT / "Data" / "state-1.0.pvsm").read_text()
    released = {
        path.stem for path in (ROOT / "xml").glob("*.xml") if f'type="{path.stem}"' in state
    }
    assert len(released) == 10
    assert {proxy.GetXMLName() for proxy in release_script.proxies().values()} == released


@pytest.mark.parametrize("name", STORED)
def test_the_results_of_release_1_0_still_come_out(name):
    proxy = release_script.proxies()[name]
    if name.startswith("corrected"):
        assert not has_the_stored_results(name, proxy)
        proxy.DepthSampling = "Grid Points"
    assert has_the_stored_results(name, proxy)
