"""The filters behave as VTK's own do."""

import re

import pytest
from paraview import simple
from project import ROOT
from samples import clumpy
from support import messages, outputs, produce

PROXIES = [path.stem for path in sorted((ROOT / "xml").glob("*.xml")) if path.stem != "Views"]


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
        assert setters - {"Ports", "FlatAxis"} <= getters, header.name


def test_a_failure_is_returned_and_leaves_no_old_result_downstream():
    proxy = simple.ParticleDensity(Input=produce(clumpy(50)), Estimator="SPH", Dimensions=[6] * 3)
    doubled = simple.Calculator(Input=proxy, Function="2*Density")
    algorithm = proxy.GetClientSideObject()
    assert "Result" in outputs(doubled)[0] and algorithm.GetErrorCode() == 0
    proxy.Neighbors = 0
    failed = outputs(doubled)[0]
    assert "Neighbors is 0" in failed.text and not failed and algorithm.GetErrorCode() != 0
    proxy.Neighbors = -1
    with messages():
        assert algorithm.GetExecutive().Update() == 0
    proxy.Neighbors = 5
    assert "Result" in outputs(doubled)[0] and algorithm.GetErrorCode() == 0
