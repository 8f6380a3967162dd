"""The first Apply on real data, with no setting touched. The pictures are in the build folder."""

import numpy as np
import pytest
from gui import APPLY, CLEAR, PICTURES, WINDOW, create, in_panel, picture, play, python
from PIL import Image
from project import data_file, launch
from servers import server
from support import ON_A_DISPLAY

MASSES = {
    "abacus_z0.vtp": 262144,
    "dm_halo.vtp": 174312,
    "tangos_zoom.vtp": 3.156174e-5,
    "snapshots/test_g2_snap.0": 200.0108,
    "snapshots/gassphere_littleendian.gadget2": 1,
    "snapshots/galaxy_interaction.hdf5": 190.5075,
    "snapshots/tiny.000832": 3.156174e-5,
    "snapshots/m000.full.mpicosmo.50": 32768,
    "snapshots/nacl.lammpstrj": 512,
    "snapshots/detect_best_pos_repr.lammpstrj": 854,
    "snapshots/ubiquitin.gro": 9609.737,
    "snapshots/extended.xyz": 1281.728,
    "snapshots/trajectory.xyz": 36.02342,
    "1l2y.pdb": 2170.438,
}


def assert_is_a_picture(name, spread=0.25, share=0.03):
    """The data span a good part of the view, and their colours a good part of the map's lightness."""
    lightness = np.asarray(Image.open(PICTURES / f"{name}-view.png").convert("L")) / 255
    is_lit = lightness > 0.04
    spans = [
        np.ptp(np.percentile(places, [0.5, 99.5])) / side
        for places, side in zip(np.nonzero(is_lit), is_lit.shape, strict=True)
    ]
    assert max(spans) > 0.45 and is_lit.mean() > share, (name, spans, is_lit.mean())
    assert np.ptp(np.percentile(lightness[is_lit], [5, 99.5])) >= spread, name
    assert np.mean(lightness[is_lit] > 0.95) < 0.1, name


def open_file(path):
    """File > Open, with Snapshot Reader chosen where ParaView has a reader too."""
    dialog = [
        (f"{WINDOW}/menubar", "activate", "menu_File"),
        (f"{WINDOW}/menubar/menu_File", "activate", "actionFileOpen"),
        (f"{WINDOW}/FileOpenDialog", "filesSelected", path),
    ]
    chooser = f"{WINDOW}/pqSelectReaderDialog"
    choice = [
        (f"{chooser}/listWidget", "currentChangedbyItemName", "Snapshot Reader"),
        (f"{chooser}/okButton", "activate", ""),
    ]
    return dialog + (choice if path.endswith((".pdb", ".xyz")) else []) + APPLY


IS_LOGARITHMIC = python("assert GetDisplayProperties().LookupTable.UseLogScale")


@pytest.mark.parametrize("name", MASSES)
def test_particles(name, tmp_path):
    stem = name.split("/")[-1]
    events = open_file(data_file(name)) + create("ParticleDensity") + picture(stem) + IS_LOGARITHMIC
    events += python(
        f"assert abs(GetActiveSource().FieldData['GridMass'].GetRange()[0] / {MASSES[name]} - 1) < 1e-6"
    )
    events += [
        (in_panel("Projection/ComboBox"), "activated", "X"),
        *APPLY,
        *picture(f"{stem}-x"),
        *IS_LOGARITHMIC,
    ]
    is_zoom = "tiny" in name  # Its gas and stars lie in a small part of its box.
    play(events, tmp_path, warning="small part of the periodic box" if is_zoom else "")
    for shot in [stem, f"{stem}-x"]:
        assert_is_a_picture(shot, 0 if "nacl" in name else 0.25)  # A perfect lattice is flat.


def test_each_shape_of_grid_follows_another(tmp_path):
    events = open_file(data_file("abacus_z0.vtp")) + create("ParticleDensity")[:-1]
    events += [(in_panel(f"Periodic/{axis}"), "set_boolean", "true") for axis in "XYZ"]
    for choice in ["Y", "X", "None"]:
        events += [
            (in_panel("Projection/ComboBox"), "activated", choice),
            *APPLY,
            *picture(f"box-{choice}"),
        ]
    events += python("GetDisplayProperties().SetRepresentationType('Slice')") + picture("box-slice")
    events += [(in_panel("Projection/ComboBox"), "activated", "Y"), *APPLY, *picture("box-slice-Y")]
    play(events + CLEAR, tmp_path)
    for shot in ["Y", "X", "None", "slice", "slice-Y"]:
        assert_is_a_picture(f"box-{shot}")


def test_the_forecast_as_a_volume_on_two_ranks(tmp_path):
    files = [data_file(f"glosea4/member_{member:02}.vti") for member in range(13)]
    events = python(
        f"Show(Contour(Input=OpenDataFile({files}), ContourBy=['POINTS', 'Temperature'], Isosurfaces=[300])); Render()"
    )
    thirteen = python("assert GetActiveSource().FieldData['NumberOfMembers'].GetRange()[0] == 13")
    events += create("SurfaceDensity") + picture("forecast") + thirteen
    events += create("EnsembleClusters") + picture("clusters") + thirteen
    events += python(
        """clusters = GetActiveSource()
assert clusters.GetProperty('Tree')[0] == 13
assert GetDisplayProperties().Representation == 'Log Volume'
SetActiveView(GetRenderViews()[1])
surfaces = GetDisplayProperties(OutputPort(clusters, 1))
assert surfaces.Visibility and surfaces.Opacity < 1 and surfaces.ColorArrayName[1] == 'Trend'"""
    )
    with server(2) as port:
        play(events, tmp_path, f"--url=cs://localhost:{port}")
    for shot in ["forecast", "clusters"]:
        assert_is_a_picture(shot)


def test_a_scatter_coloured_by_its_density(tmp_path):
    events = python(f"Show(OpenDataFile({data_file('dm_halo.vtp')!r})); Render()")
    play(events + create("LocalDensity") + picture("local-density"), tmp_path)
    assert_is_a_picture("local-density")


SCRIPT = """
import sys
from paraview.simple import *
from rho_paraview import show

halo = NFWHalo(NumberOfParticles=30_000, Dimensions=[2] * 3)
for projection in ["None", "Y"]:
    view = CreateRenderView(ViewSize=[500, 400], OrientationAxesVisibility=0)
    shown = show(ParticleDensity(Input=halo, MassArray="Mass", Dimensions=[96] * 3, Projection=projection), view)
    assert shown.LookupTable.UseLogScale
    shown.SetScalarBarVisibility(view, False)
    SaveScreenshot(f"{sys.argv[1]}/script-{projection}-view.png", view)
SaveState("state.pvsm")
"""


def test_a_script_gets_the_same_in_one_call(tmp_path):
    PICTURES.mkdir(exist_ok=True)
    (tmp_path / "script.py").write_text(SCRIPT)
    assert "ERR|" not in launch(*ON_A_DISPLAY, "pvbatch", "script.py", PICTURES, cwd=tmp_path)
    assert_is_a_picture("script-None")
    assert_is_a_picture("script-Y")
    again = "from paraview.simple import *; LoadState('state.pvsm'); SaveScreenshot('again.png', GetRenderViews()[0])"
    assert "ERR|" not in launch(*ON_A_DISPLAY, "pvpython", "-c", again, cwd=tmp_path)
    first, second = (
        np.asarray(Image.open(path), int)
        for path in [PICTURES / "script-None-view.png", tmp_path / "again.png"]
    )
    assert np.abs(first - second).mean() < 1
