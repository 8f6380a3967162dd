"""A script that was written for release 1.0 still gives that release's results."""

import json

import pytest
import release_script
from support import ROOT

STORED = json.loads((ROOT / "Data" / "results-1.0.json").read_text())


del STORED["clusters"]["2 points"]  # the drawing of the tree, whose ring is corrected


def has_the_stored_results(name, proxy):
    found = release_script.digests(proxy)
    return {key: found.get(key) for key in STORED[name]} == {
        key: pytest.approx(values, rel=1e-4 if "Anisotropy" in key else 1e-5)  # in dB, near 0
        for key, values in STORED[name].items()
    }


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
