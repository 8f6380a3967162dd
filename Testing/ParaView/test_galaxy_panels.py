"""An astronomer's clicks in the real GUI. The pictures are in the build folder."""

from contextlib import nullcontext

import numpy as np
import pytest
from astropy.constants import G, c
from astropy.cosmology import FlatLambdaCDM
from galaxies import CENTER, SPIN, galaxy, write_galaxy
from gui import APPLY, PICTURES, create, in_panel, pause, play, python, screenshot, settle
from PIL import Image
from servers import server

TITLE = "GetScalarBar(GetDisplayProperties().LookupTable).Title"
COLORS = "list(GetDisplayProperties().LookupTable.RGBPoints)"


def choose(name, value):
    return [(in_panel(f"{name}/ComboBox"), "activated", value)]


def press(button):
    return [(in_panel(f"ProjectionCenter/{button}"), "activate", ""), *settle()]


def view_of(name):
    PICTURES.mkdir(exist_ok=True)
    return python(f"SaveScreenshot({str(PICTURES / f'{name}-view.png')!r})")


def shot(name):
    return screenshot(name) + view_of(name)


def critical_density(*redshifts):
    universe = FlatLambdaCDM(67.66, 0.3111)
    lens, source = universe.angular_diameter_distance(redshifts)
    between = universe.angular_diameter_distance_z1z2(*redshifts)
    return (c**2 / (4 * np.pi * G) * source / lens / between).to_value("Msun / kpc2")


def middle_of(name):
    pixels = np.asarray(Image.open(PICTURES / f"{name}-view.png").convert("RGB")) / 255
    rows, columns, _ = pixels.shape
    return pixels[rows // 2 - 20 : rows // 2 + 20, columns // 2 - 90 : columns // 2 + 90]


@pytest.mark.parametrize("ranks", [0, 2], ids=["built in", "pvserver"])
def test_a_galaxy_face_on_and_edge_on(ranks, tmp_path):
    path = write_galaxy(tmp_path / "galaxy.hdf5")
    events = python(
        f"reader = SnapshotReader(FileName={path!r}, ParticleTypes=['gas']); Show(); Render()"
    )
    events += pause() + choose("Units", "Physical") + APPLY
    events += create("ParticleDensity")[:-1] + choose("Estimator", "SPH") + press("FaceOn")
    events += view_of(f"face-on-{ranks}") + python(
        f"""import numpy
made = GetActiveSource()
assert numpy.allclose(list(made.ProjectionCenter), {CENTER.tolist()}, atol=0.5), made.ProjectionCenter
assert numpy.allclose(list(made.ProjectionNormal), {SPIN.tolist()}, atol=0.02) and 5 < made.Bounds[1] < 25
assert {TITLE} == 'Density (Msun / kpc^2)' and GetActiveView().AxesGrid.XTitle == "x' (kpc)"
center, spin = list(made.ProjectionCenter), list(made.ProjectionNormal)
made.AveragedArrays = ['Velocity']; Render()"""
    )
    events += (
        press("EdgeOn")
        + shot(f"edge-on-{ranks}")
        + python(f"assert {TITLE} == 'Velocity (km / s)', {TITLE}")
        + python(
            "assert numpy.allclose([*made.ProjectionCenter, *made.ProjectionUp], center + spin, 1e-9)"
        )
    )
    if not ranks:
        events += python("made.AveragedArrays = ['Temperature']; Render()") + settle()
        events += python(
            f"assert {TITLE} == 'Temperature (K)' and GetDisplayProperties().LookupTable.UseLogScale"
        )
    with server(ranks) if ranks else nullcontext() as port:
        play(events, tmp_path, *([f"--url=cs://localhost:{port}"] if ranks else []))
    redness = middle_of(f"edge-on-{ranks}") @ [1, 0, -1]
    assert redness[:, :60].mean() < -0.1 and redness[:, -60:].mean() > 0.1
    assert Image.open(PICTURES / f"edge-on-{ranks}-view.png").convert("L").getpixel((400, 110)) < 9


def test_a_map_from_a_state_follows_the_units_and_becomes_a_lens(tmp_path):
    path, state = write_galaxy(tmp_path / "galaxy.hdf5"), str(tmp_path / "state.pvsm")
    share = "(lambda x: x['GridMass'].GetRange()[0] / x['InputMass'].GetRange()[0])(made.FieldData)"
    events = python(f"SnapshotReader(FileName={path!r}, ParticleTypes=['gas']); Show(); Render()")
    events += create("ParticleDensity")[:-1] + choose("Estimator", "SPH") + press("FaceOn")
    play(events + python(f"SaveState({state!r})"), tmp_path)
    events = settle() + python(
        f"made = FindSource('ParticleDensity1'); share = {share}; SetActiveSource(made.Input)"
    )
    events += pause() + choose("Units", "Physical") + APPLY + python("SetActiveSource(made)")
    events += settle() + python(
        f"""import numpy
assert numpy.allclose(list(made.ProjectionCenter), {CENTER.tolist()}, atol=0.5), made.ProjectionCenter
assert abs({share} - share) < 1e-6 and abs(made.FieldData['PeriodicBox'].GetRange(1)[0] - 400) < 1e-6
assert 0.3 < {COLORS}[-4] / made.PointData['Density'].GetRange()[1] <= 1.1, {COLORS}"""
    )
    events += create("LensingMaps") + settle()
    events += python(
        f"""lens = GetActiveSource()
assert (lens.UseRedshifts, round(lens.LensRedshift, 6), lens.SourceRedshift) == (1, 1.5, 3)
assert abs(lens.FieldData['CriticalDensity'].GetRange()[0] / {critical_density(1.5, 3)} - 1) < 1e-3
lens.UseRedshifts, lens.CriticalDensity = 0, 3e7; Render()
ColorBy(GetDisplayProperties(), 'Magnification'); UpdateScalarBars()"""
    )
    events += settle() + shot("magnification") + python(f"assert {COLORS}[::4][::4] == [-10, 10]")
    play(events, tmp_path, f"--state={state}")


def test_a_series_keeps_its_grid_and_its_colours(tmp_path):
    paths = []
    for step in range(2):
        types = galaxy(1500, step)[0]
        types[0]["Points"] = 200 + ((types[0]["Points"] - CENTER + 200) % 400 - 200) * (
            1 - 0.2 * step
        )
        types[0]["Mass"] *= 1 + 30 * step
        paths.append(write_galaxy(tmp_path / f"{step}.hdf5", types={0: types[0]}, Time=step + 1))
    state = f"(GetActiveSource().GetDataInformation().GetBounds(), {COLORS})"
    mass = "GetActiveSource().FieldData['InputMass'].GetRange()[0]"
    events = python(
        f"SnapshotReader(FileName={paths!r}); Show(); Render(); GetAnimationScene().UpdateAnimationUsingDataTimeSteps()"
    )
    events += create("ParticleDensity")[:-1] + choose("Projection", "Z") + APPLY + settle()
    events += python(f"before, mass = {state}, {mass}; GetAnimationScene().GoToLast()") + settle()
    events += python(f"assert {state} == before and {mass} > 20 * mass")
    events += choose("Estimator", "SPH") + APPLY + settle()
    events += python(f"assert {COLORS}[0] > 5 * before[1][0]")
    play(events, tmp_path, warning="extract")


CHECK_CHART = """
(chart,) = [view for view in GetViews() if view.GetXMLName() == 'XYChartView']
axis = chart.GetClientSideObject().GetChart().GetAxis(1)
for i in range(3):
    place, label = axis.GetTickPositions().GetValue(i), axis.GetTickLabels().GetValue(i)
    assert axis.GetMinimum() < place < axis.GetMaximum() and abs(10**place / float(label) - 1) < 1e-4"""


def test_a_lens_the_scores_and_the_core_of_a_halo(tmp_path):
    events = python("halo = NFWHalo(NumberOfParticles=2500, Dimensions=[2] * 3); Show(); Render()")
    for name in ["LocalDensity", "VoronoiCells"]:
        events += create(name) + settle() + view_of(name)
        events += python("Hide(); UpdateScalarBars(); SetActiveSource(halo)")
    events += (
        create("ParticleDensity")[:-1] + choose("Estimator", "SPH") + choose("Projection", "Z")
    )
    events += choose("NeighborSelection", "Cross Validation") + APPLY + settle()
    events += python(CHECK_CHART)
    events += choose("Kernel", "Cubic Spline") + APPLY + settle() + python(CHECK_CHART)
    events += create("LensingMaps")[:-1]
    events += [(in_panel("CriticalDensity/DoubleLineEdit0"), "set_string", "0.55")]
    events += APPLY + shot("lens")
    play(events, tmp_path)
    for name in ["LocalDensity", "VoronoiCells"]:
        assert (middle_of(name) @ [1, 1, 0] > 1.4).sum() > 20, name
    cyan = np.abs(middle_of("lens") - [0.1, 0.85, 1]).max(axis=2) < 0.1
    assert cyan.sum() > 5
