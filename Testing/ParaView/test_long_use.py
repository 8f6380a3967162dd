"""States, time steps, help, devices, and long use."""

import ctypes
import re
import time
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from paraview import simple
from project import BUILD, ROOT, launch
from samples import clumpy
from support import assert_refused, outputs, produce, run

PROXIES = sorted(
    path.stem for path in (ROOT / "xml").glob("*.xml") if "<SourceProxy" in path.read_text()
)
STATES = sorted((ROOT / "Data").glob("state-*.pvsm"))
CHECK_STATE = """
import os, sys
from xml.etree import ElementTree
from paraview import simple
simple.LoadState(sys.argv[1], data_directory=os.path.dirname(sys.argv[1]))
for saved in ElementTree.parse(sys.argv[1]).iterfind(".//ProxyCollection[@name='sources']/Item"):
    source = simple.FindSource(saved.get("name"))
    source.UpdatePipeline()
    information = source.GetDataInformation()
    assert information.GetNumberOfPoints() + information.GetNumberOfRows() > 0, saved.get("name")
    for old in ElementTree.parse(sys.argv[1]).iterfind(f".//Proxy[@id='{saved.get('id')}']/Property[Element]"):
        values = [element.get("value") for element in old.iterfind("Element")]
        new = source.SMProxy.GetProperty(old.get("name"))
        found = [new.GetElement(i) for i in range(new.GetNumberOfElements())]
        assert new.GetInformationOnly() or old.get("name") == "FileName" or found == [type(now)(value) for now, value in zip(found, values, strict=True)], old.get("name")
    print("loaded", source.GetXMLName())
"""
# A proxy that is newer than the last release is to be added here.
SAVE_STATE = """
import os, sys
from paraview.simple import *
LoadState(sys.argv[1], data_directory=os.path.dirname(sys.argv[1]))
SaveState("now.pvsm")
"""


def proxies_loaded_from(state, folder):
    (folder / "check.py").write_text(CHECK_STATE)
    text = launch("pvbatch", folder / "check.py", state)
    assert "ERR|" not in text
    return set(re.findall(r"loaded (\w+)", text))


@pytest.mark.parametrize("state", STATES, ids=lambda path: path.stem)
def test_the_states_of_every_release_load_whole(state, tmp_path):
    saved = {proxy.get("type") for proxy in ElementTree.parse(state).iterfind(".//Proxy")}
    assert proxies_loaded_from(state, tmp_path) >= saved & set(PROXIES)


def test_a_state_saved_now_loads_whole_with_every_proxy(tmp_path):
    (tmp_path / "save.py").write_text(SAVE_STATE)
    assert "ERR|" not in launch("pvbatch", "save.py", STATES[-1], cwd=tmp_path)
    assert proxies_loaded_from(tmp_path / "now.pvsm", tmp_path) >= set(PROXIES)


@pytest.mark.parametrize("name", PROXIES)
def test_every_property_has_help_and_is_in_the_reference(name):
    proxy = ElementTree.parse(BUILD / "Plugin" / "xml" / f"{name}.xml").find(".//SourceProxy")
    reference = (ROOT / "docs" / "reference.md").read_text()
    is_reader = proxy.find("Hints/ReaderFactory") is not None
    assert is_reader or (ROOT / "Plugin" / "icons" / f"{name}.svg").exists()
    for element in proxy:
        if element.tag.endswith("Property") and not {"information_only", "is_internal"} & set(
            element.attrib
        ):
            assert element.findtext("Documentation", "").strip()
            assert f"`{element.get('name')}`" in reference


def test_a_density_follows_the_time_steps(tmp_path):
    for step in range(3):
        simple.SaveData(
            str(tmp_path / f"step{step}.vtp"), produce(clumpy(10 + step)), DataMode="Binary"
        )
    proxy = simple.ParticleDensity(
        Input=simple.OpenDataFile(sorted(map(str, tmp_path.iterdir()))), Dimensions=[8] * 3
    )
    for step in (2, 0, 1):
        proxy.UpdatePipeline(step)
        assert proxy.FieldData["InputMass"].GetRange()[0] == 10 + step


def heavy_proxies(scale):
    halo = simple.NFWHalo(NumberOfParticles=300 * scale, Dimensions=[2] * 3)
    members = simple.SyntheticEnsemble(
        NumberOfMembers=2 + scale // 100, Resolution=8 if scale == 1 else 32
    )
    grid = {"Dimensions": [16 if scale == 1 else 300] * 3}
    kernel = {"BandwidthSelection": "Manual", "Bandwidth": 4} if scale == 1 else {}
    return [
        simple.ParticleDensity(Input=halo, **grid),
        simple.VoronoiCells(Input=halo),
        simple.SurfaceDensity(Input=members, **grid, **kernel),
        simple.EnsembleClusters(Input=members, **grid, **kernel),
        simple.PoissonDiskSource(
            Dimension=2 if scale == 1 else 6, Radius=0.05 if scale == 1 else 0.3
        ),
    ]


def test_two_hundred_updates_do_not_grow_the_process():
    def resident_after(updates):
        for _ in range(updates):
            for proxy in proxies:
                proxy.GetClientSideObject().Modified()
                proxy.GetClientSideObject().Update()
        ctypes.CDLL(None).malloc_trim(0)
        return 4096 * int(Path("/proc/self/statm").read_text().split()[1])

    proxies = heavy_proxies(1)
    before = resident_after(10)
    assert resident_after(200) - before < 1e6


def cancel_early(proxy):
    """Returns the progress that was reported from the request on, and the seconds until the end."""
    algorithm, reported, times = proxy.GetClientSideObject(), [], []

    def cancel(caller, _):
        if caller.GetProgress() > 0.06:
            reported.append(caller.GetProgress())
            times.append(time.perf_counter())
            caller.SetAbortExecute(1)

    algorithm.AddObserver("ProgressEvent", cancel)
    # After this ParaView goes on to the other ports, and to the ranges of the input's arrays.
    algorithm.AddObserver("EndEvent", lambda *_: times.append(time.perf_counter()))
    assert not outputs(proxy)[0]
    return reported, times[-1] - times[0]


def test_cancelling_ends_the_work():
    for proxy in heavy_proxies(5000):
        reported, _ = cancel_early(proxy)
        # VTK reports the end, and may then start anew for another port.
        assert reported[0] < 1 and set(reported[1::2]) == {1}


@pytest.mark.parametrize("name", ["ParticleDensity", "PoissonDiskSource"])
def test_the_device_is_named_or_its_absence_explained(name):
    inputs = [np.eye(3)] * (name == "ParticleDensity")
    assert run(name, *inputs, Device="CPU")["DeviceUsed"] == "CPU"
    automatic, insisting = run(name, *inputs), run(name, *inputs, Device="CUDA")
    if automatic["DeviceUsed"] == "CUDA":
        assert insisting["DeviceUsed"] == "CUDA"
    else:
        assert "CUDA" not in automatic.text
        assert_refused(insisting, "Device is CUDA, but none can be used")
