"""A forecaster's clicks in the real GUI. The pictures are in the build folder."""

from contextlib import nullcontext

import numpy as np
import pytest
from forecast_files import glosea_temperatures, write_glosea
from forecasts import inclusion_depths
from gui import APPLY, PICTURES, create, in_panel, pause, play, python, screenshot, settle
from PIL import Image
from servers import server

TREE = in_panel("SelectedNode/RadialTree")


def typed(name, value):
    return [(in_panel(f"{name}/DoubleLineEdit0"), "set_string", str(value))]


def chart(name):
    return screenshot(name) + python(f"SaveScreenshot({str(PICTURES / f'{name}-view.png')!r})")


def share_of_color(name, color):
    pixels = np.asarray(Image.open(PICTURES / f"{name}-view.png").convert("RGB")) / 255
    return np.mean(np.abs(pixels - color).max(axis=2) < 0.03)


@pytest.mark.parametrize("ranks", [0, 2], ids=["built in", "pvserver"])
def test_one_netcdf_file_gives_a_map_a_boxplot_and_a_tree(ranks, tmp_path):
    masks = glosea_temperatures()[0] > 300
    events = python(
        f"Show(NetCDFReader(FileName={write_glosea(tmp_path / 'glosea.nc')!r})); Render()"
    )
    events += create("EnsembleMembers") + pause() + python("members = GetActiveSource()")
    events += create("EnsembleProbability")[:-1] + typed("Isovalue", 300) + APPLY
    events += chart(f"exceedance-{ranks}") + python(
        """made = GetActiveSource()
assert made.Measure == 'Exceedance' and made.FieldData['NumberOfMembers'].GetRange()[0] == 13
assert list(made.Periodic) == [1, 0, 0] and made.PeriodicBox[:2] == [0, 360]"""
    )
    events += [(in_panel("Measure/ComboBox"), "activated", "Level Crossing"), *APPLY]
    events += create("ContourBoxplot") + chart(f"boxplot-{ranks}")
    events += python(
        f"""assert GetActiveSource().FieldData['Median'].GetRange()[0] == {inclusion_depths(masks).argmax()}
Hide(GetActiveSource())
Show(Contour(Input=members, ContourBy=['POINTS', 'Temperature'], Isosurfaces=[300])); Render()"""
    )
    events += create("EnsembleClusters") + screenshot(f"trends-{ranks}")
    cells = "OutputPort(clusters, 1).GetDataInformation().GetNumberOfCells()"
    events += python(
        f"""clusters = GetActiveSource()
assert (clusters.BandwidthSelection, clusters.ScaleAxes) == ('Auto', 0) and clusters.PeriodicBox[:2] == [0, 360]
everything = {cells}"""
    )
    on_the_ring = "0,0,0,246,140"
    events += [(TREE, "mouseMove", on_the_ring), *settle()]
    events += python(f"assert clusters.SelectedNode == -1 and 0 < {cells} < everything / 10")
    events += [(TREE, "mouseMove", "0,0,0,140,105"), *pause(), *pause()]
    events += python(f"assert {cells} == everything")
    if not ranks:
        events += [(TREE, "mousePress", "1,1,0,246,140"), (TREE, "mouseRelease", "1,0,0,246,140")]
        events += [(in_panel("SelectedNode/ShowBeside"), "activate", ""), *pause()]
        events += [(TREE, "mousePress", "1,1,0,140,140"), *screenshot("beside")]
        events += python(
            """(copy,) = [one for (name, _), one in GetSources().items() if ' node ' in name]
assert len(GetRenderViews()) == 4 and clusters.SelectedNode == -1 and 0 <= copy.SelectedNode < 13"""
        )
    with server(ranks) if ranks else nullcontext() as port:
        play(events, tmp_path, *([f"--url=cs://localhost:{port}"] if ranks else []))
    assert share_of_color(f"exceedance-{ranks}", [0.45, 0, 0.2]) > 0.03
    assert share_of_color(f"boxplot-{ranks}", [0.33, 0.6, 0.84]) > 0.001


def test_legends_stay_true_after_a_state_is_loaded(tmp_path):
    state = str(tmp_path / "chart.pvsm")
    title = "GetScalarBar(GetDisplayProperties().LookupTable).Title"
    events = python(
        "Show(GroupDatasets(Input=[Wavelet(WholeExtent=[-9, 9, -9, 9, 0, 0], XMag=x) for x in (5, 9)]))"
    )
    events += create("EnsembleProbability")[:-1] + typed("Isovalue", 150) + APPLY + settle()
    events += python(f"SaveState({state!r})")
    play(events, tmp_path)
    events = python(
        "SetActiveSource(FindSource('EnsembleProbability1')); SetActiveView(GetRenderViews()[-1])"
    )
    events += settle() + typed("Isovalue", 170) + APPLY + pause()
    events += python(f"assert {title} == 'Share of 2 members with RTData above 170', {title}")
    play(events, tmp_path, f"--state={state}")
