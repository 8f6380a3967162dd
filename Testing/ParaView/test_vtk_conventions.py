"""The filters behave as VTK's own do."""

import re

import pytest
from paraview import simple
from project import ROOT, launch
from samples import clumpy
from support import ON_A_DISPLAY, messages, outputs, produce

PROXIES = [
    path.stem
    for path in sorted((ROOT / "xml").glob("*.xml"))
    if path.stem not in ("Views", "FieldWriter")
]


@pytest.mark.parametrize("name", PROXIES)
def test_print_self_names_every_property(name):
    proxy = simple.servermanager.ProxyManager().NewProxy("sources", name)
    proxy = proxy or simple.servermanager.ProxyManager().NewProxy("filters", name)
    printed = str(proxy.GetClientSideObject())
    xml = (ROOT / "xml" / f"{name}.xml").read_text()
    xml = re.sub(r"@(\w+)@", lambda x: (ROOT / "xml" / "shared" / f"{x[1]}.xml").read_text(), xml)
    setters = {
        x for x in re.findall(r' command="Set(\w+)"', xml) if not re.match("Input|.*Status", x)
    }
    assert [x for x in setters | {"NumberOfThreads"} if f" {x}: " not in printed] == []


def test_every_setter_has_a_getter():
    for header in (ROOT / "Filters").glob("vtkRho*.h"):
        text = header.read_text()
        setters, getters = (
            {
                "".join(x)
                for x in re.findall(rf"vtk{verb}\w*Macro\((\w+)|\b{verb}([A-Z]\w+)\(", text)
            }
            for verb in ("Set", "Get")
        )
        assert setters - {"Ports"} <= getters, header.name


def test_a_failure_is_returned_and_leaves_no_old_result_downstream():
    proxy = simple.ParticleDensity(Input=produce(clumpy(50)), Estimator="SPH", Dimensions=[6] * 3)
    doubled = simple.Calculator(Input=proxy, Function="2*Density")
    algorithm = proxy.GetClientSideObject()
    assert "Result" in outputs(doubled)[0] and algorithm.GetErrorCode() == 0
    proxy.Neighbors = 0
    failed = outputs(doubled)[0]
    assert "Neighbors is 0" in failed.text and algorithm.GetErrorCode() != 0
    assert failed.data.GetNumberOfPoints() == 0
    proxy.Neighbors = -1
    with messages() as caught:
        assert algorithm.GetExecutive().Update() == 0
    assert caught.text.count("ERROR") == 1
    proxy.Neighbors = 5
    assert "Result" in outputs(doubled)[0] and algorithm.GetErrorCode() == 0


FAILING_FRAME = """
from paraview.simple import *
image = ParticleDensity(Input=NFWHalo(NumberOfParticles=500), MassArray="Mass", Estimator="SPH", Dimensions=[9] * 3, Projection="Z")
shown = Show(image)
for image.Neighbors in (8, 0, 9):
    Render()
    print("drawn:", shown.GetRepresentedDataInformation().GetNumberOfPoints() > 0)
"""


def test_a_view_does_not_show_an_old_frame_after_a_failure(tmp_path):
    (tmp_path / "job.py").write_text(FAILING_FRAME)
    text = launch(*ON_A_DISPLAY, "pvpython", tmp_path / "job.py")
    assert re.findall(r"drawn: (\w+)", text) == ["True", "False", "True"]
