"""The Python package gives the plugin's results, with its names, defaults and choices."""

import inspect
import re
import typing
from xml.etree import ElementTree

import numpy as np
import pytest
from binding import rho
from meshes import circle, polylines, soup, surface_density, synthetic, triangles_of
from paraview import simple
from project import BUILD, data_file, relative_l1
from samples import PERIODIC, VARIANTS, clumpy, name_of
from sampling import box_triangles, in_order
from snapshot_files import gadget, lammps, particles
from snapshot_reader import Snapshot
from support import cloud, image, outputs, run
from test_real_snapshots import REAL

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")  # of coarse grids
FUNCTIONS = {
    "ParticleDensity": rho.density,
    "LocalDensity": rho.local_density,
    "VoronoiCells": rho.voronoi_cells,
    "PowerSpectrum": rho.power_spectrum,
    "SurfaceDensity": rho.surface_density,
    "EnsembleClusters": rho.ensemble_clusters,
    "PoissonDiskSource": rho.poisson_disk,
    "PoissonDiskFill": rho.poisson_disk_fill,
    "PoissonDiskSurface": rho.poisson_disk_surface,
    "PoissonDiskThin": rho.poisson_disk_thin,
    "Periodogram": rho.periodogram,
    "SnapshotReader": rho.read,
}
# What the shape of the Python arguments says by itself.
NOT_KEYWORDS = {"Input", "MembersFrom", "MemberArray", "Array", "ExtraBounds", "UseRegion"}
NOT_KEYWORDS |= {"PreviewLimit", "WarnOfPreview"}  # Python has no preview.
POINTS = clumpy(400)
MASSES = 1 + POINTS[::-1, 0]


def snake(name):
    return re.sub("(?<=.)([A-Z])", r"_\1", name).lower()


def keywords(properties):
    return {
        snake(name): value.lower() if isinstance(value, str) else value
        for name, value in properties.items()
    }


def words_of(annotation):
    if typing.get_origin(annotation) is typing.Literal:
        return set(typing.get_args(annotation))
    return set().union(*map(words_of, typing.get_args(annotation)))


def assert_same_field(found, expected):
    assert relative_l1(found.values, expected["Density"]) < 1e-12
    assert found.origin == pytest.approx(expected.data.GetOrigin())
    assert found.spacing == pytest.approx(expected.data.GetSpacing())
    assert found.direction == pytest.approx(expected.frame)


def indexed(triangles):
    return triangles.reshape(-1, 3), np.arange(3 * len(triangles)).reshape(-1, 3)


@pytest.mark.parametrize("proxy", FUNCTIONS)
def test_keywords_defaults_and_choices_are_those_of_the_xml(proxy):
    """A default of None follows from other arguments, and is seen in the results below."""
    parameters = inspect.signature(FUNCTIONS[proxy]).parameters
    for one in ElementTree.parse(BUILD / "Plugin" / "xml" / f"{proxy}.xml").find(".//SourceProxy"):
        name = one.get("name")
        is_setting = one.tag.endswith("Property") and not one.get("information_only")
        if not is_setting or name in NOT_KEYWORDS or one.get("panel_visibility") == "never":
            continue
        if (proxy, name) == ("PoissonDiskFill", "RadiusArray"):
            continue
        parameter, defaults = (
            parameters[snake(name.removesuffix("FileName"))],
            one.get("default_values", "").split(),
        )
        choices = {entry.get("value"): entry.get("text").lower() for entry in one.iter("Entry")}
        if choices:
            assert words_of(parameter.annotation) == set(choices.values()), name
            assert parameter.default in (None, choices[defaults[0]]), name
        elif parameter.default not in (None, (), ""):
            assert np.all(np.array(defaults, float) == parameter.default), name


GRID = {"Dimensions": [9, 10, 11]}
ZOOM = {**GRID, "UseInputBounds": 0, "Bounds": [-0.1, 0.5, 0.1, 0.6, 0.3, 0.7]}


@pytest.mark.parametrize(
    "settings",
    [
        {},
        *({**GRID, **variant} for variant in VARIANTS),
        {**GRID, "Estimator": "KDE", "Bandwidth": 0.3},
        {**GRID, **PERIODIC, "Periodic": [1, 0, 1], "ParticleMass": 3},
        *({**ZOOM, "Projection": axis} for axis in "XYZ"),
        {**ZOOM, "Projection": "Z", "DepthSampling": "Grid Points", "OutputPrecision": "Float"},
        {**ZOOM, "Projection": "Custom", "ProjectionNormal": [1, 2, 3], "ProjectionUp": [1, -1, 0]},
        {**ZOOM, "Projection": "Custom", "ProjectionCenter": [0.1, 0.2, 0]},
    ],
    ids=name_of,
)
def test_densities(settings):
    expected = run("ParticleDensity", POINTS, **settings)
    found = rho.density(POINTS, **keywords(settings))
    assert found.values.dtype == expected["Density"].dtype
    assert_same_field(found, expected)
    assert found.grid_mass == pytest.approx(expected["GridMass"])


def test_masses_lengths_averages_and_dispersions():
    arrays = {"heat": POINTS[:, 1], "velocity": POINTS[::-1].astype("f4")}
    settings = {**GRID, "Estimator": "SPH", "ComputeDispersion": 1, "SmoothingLengthFactor": 0.1}
    names = {"MassArray": "m", "SmoothingLengthArray": "m", "AveragedArrays": list(arrays)}
    expected = run("ParticleDensity", cloud(POINTS, m=MASSES, **arrays), **settings, **names)
    given = {"mass": MASSES, "smoothing_length_array": MASSES, "averaged_arrays": arrays}
    found = rho.density(POINTS, **given, **keywords(settings))
    assert_same_field(found, expected)
    for name in arrays:
        assert relative_l1(found.averages[name], expected[name]) < 1e-12
        assert relative_l1(found.dispersions[name], expected[f"{name}Dispersion"]) < 1e-6


@pytest.mark.parametrize("settings", [{}, {"Estimator": "KDE"}, PERIODIC], ids=name_of)
def test_local_densities(settings):
    expected = run("LocalDensity", POINTS, **settings)
    found = rho.local_density(POINTS, **keywords(settings))
    assert found.density == pytest.approx(expected["Density"], rel=1e-12)
    assert np.array_equal(found.smoothing_length, expected.get("SmoothingLength"))


def test_voronoi_cells():
    expected, found = run("VoronoiCells", POINTS), rho.voronoi_cells(POINTS)
    assert found.volume == pytest.approx(expected["Volume"], rel=1e-12)
    assert np.array_equal(found.number_of_faces, expected["NumberOfFaces"])
    assert np.array_equal(found.particle, range(len(POINTS)))
    fans = [face[[0, i, i + 1]] for face in found.faces(-1) for i in range(1, len(face) - 1)]
    assert np.linalg.det(found.points[fans]).sum() / 6 == pytest.approx(found.volume[-1])
    walls = {"Bounds": [-1, 2] * 3, "OutputType": "Particles"}
    given = {"UseInputBounds": 0, "OuterCells": "Clip To Box", "RadiusArray": "r"}
    expected = run("VoronoiCells", cloud(POINTS, r=MASSES / 20), **walls, **given)
    found = rho.voronoi_cells(POINTS, radius_array=MASSES / 20, **keywords(walls))
    assert found.density == pytest.approx(expected["Density"], rel=1e-12)
    assert found.volume.sum() == pytest.approx(27)


def test_spectra():
    def assert_same(found, expected):
        for name in ("k", "Power", "Anisotropy", "Modes"):
            assert getattr(found, name.lower()) == pytest.approx(expected[name], rel=1e-4)

    made = {"Estimator": "TSC", "Dimensions": [12] * 3, **PERIODIC}
    volume = run("ParticleDensity", POINTS, **made).data
    for settings in [{}, {"Boundary": "Periodic", "DensityContrast": 1, "Compensate": 1}]:
        found = rho.power_spectrum(rho.density(POINTS, **keywords(made)), **keywords(settings))
        assert_same(found, run("PowerSpectrum", volume, **settings))
    flat = POINTS.reshape(30, 40)
    found = rho.power_spectrum(rho.Field(flat, spacing=(2, 3)))
    assert_same(found, run("PowerSpectrum", image(flat[..., None], (2, 3, 1))))
    for settings in [{}, {"Normalization": "Volume", "SubtractShotNoise": 1, "NumberOfShells": 5}]:
        found = rho.power_spectrum([POINTS, POINTS**2], **keywords(settings))
        assert_same(found, run("PowerSpectrum", POINTS, POINTS**2, **settings))


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"BandwidthSelection": "LSCV Per Axis", "MemberWeights": "Equal"},
        {"Bandwidth": 0.3, "Method": "Intersection KDE"},
        {"Bandwidth": 0.3, "Method": "Intersection Count"},
        {"BandwidthMatrix": [0.1, 0.02, 0, 0.02, 0.2, 0, 0, 0, 0.1], **PERIODIC},
    ],
    ids=name_of,
)
def test_surface_densities(settings):
    members = synthetic(Shape="Spheres", NumberOfMembers=4, Resolution=8)
    expected, search = surface_density(*members, port=None, **GRID, **settings)
    given = [indexed(triangles_of(member)) for member in members]
    found = rho.surface_density(given, **keywords(GRID | settings))
    assert_same_field(found, expected)
    assert found.scores == pytest.approx(search["Score"])
    assert found.total_area == pytest.approx(expected["TotalArea"])


def test_flat_curves_give_an_image():
    lines, settings = [circle(1), circle(1.2)], {**GRID, "Bandwidth": 0.2}
    found = rho.surface_density([line[:, :2] for line in lines], **keywords(settings))
    assert_same_field(found, surface_density(*map(polylines, lines), **settings))
    assert found.image.shape == (10, 9)


def test_clusters():
    members = synthetic(NumberOfMembers=6, Resolution=10)
    settings = {**GRID, "Bandwidth": 0.5, "SelectedNode": 7, "NumberOfLeaves": 3}
    expected = surface_density(*members, proxy="EnsembleClusters", port=None, **settings)
    given = (indexed(triangles_of(member)) for member in members)
    found = rho.ensemble_clusters(given, **keywords(settings))
    assert_same_field(found.density, expected[0])
    merges = [expected[3][name] for name in ("Left", "Right", "Height", "Size")]
    assert found.linkage == pytest.approx(np.transpose(merges))
    assert np.array_equal(found.labels, expected[4]["Cluster"])
    assert found.areas == pytest.approx(expected[4]["Area"])
    assert np.array_equal(found.cut(6), range(6))


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"SizeBy": "Count", "Dimension": 3, "Seed": -4, "Periodic": 1},
        {"SizeBy": "Count", "NumberOfPoints": 40, "ExactCount": 1, "Dimension": 4},
    ],
    ids=name_of,
)
def test_samples_of_boxes(settings):
    expected = run("PoissonDiskSource", **settings)
    points = expected.get("Coordinates", expected.points)[:, : settings.get("Dimension", 2)]
    assert np.array_equal(in_order(rho.poisson_disk(**keywords(settings)).points), in_order(points))


def test_samples_of_regions_and_surfaces():
    triangles, presets = box_triangles([0, 0, 0], [1, 0.3, 0.2]), POINTS[:3] * 0.2
    points, cells = indexed(triangles)
    for proxy in ("PoissonDiskFill", "PoissonDiskSurface"):
        expected = run(proxy, soup(triangles))
        found = FUNCTIONS[proxy](points, cells)
        assert np.array_equal(in_order(found.points), in_order(expected.points))
    found = rho.poisson_disk_surface(points, cells, radius_array=0.05 + points[:, 0] / 10)
    assert found.radii == pytest.approx(0.05 + found.points[:, 0] / 10)
    assert np.einsum("ij,ijk->ik", found.weights, triangles[found.cell_ids]) == pytest.approx(
        found.points
    )
    sizing = rho.Field(np.multiply.outer([0.05, 0.15], np.ones((2, 2))))
    found = rho.poisson_disk_fill(points, cells, sizing=sizing, preset_points=presets)
    assert found.radii == pytest.approx(0.05 + found.points[:, 0] / 10)
    assert np.array_equal(in_order(found.points[: found.preset_count]), in_order(presets))
    ring = np.c_[range(180), range(1, 181)] % 180
    disk = rho.poisson_disk_fill(circle(1)[:, :2], ring, number_of_points=99, exact_count=True)
    assert disk.points.shape == (99, 2) and np.hypot(*disk.points.T).max() < 1


@pytest.mark.parametrize("name", ["made up", *REAL])
def test_a_snapshot_and_what_it_declares(name, tmp_path):
    (tmp_path / "snap").write_bytes(gadget(particles((50, 70, 0, 0, 30, 0))))
    path = str(tmp_path / "snap") if name == "made up" else data_file(name)
    found, expected = rho.read(path), Snapshot(path)
    assert np.array_equal(found.positions, expected.joined("Points"))
    for kind, own in found.types.items():
        assert set(own.arrays) == {x for x in expected[kind] if not re.match("Declared|Points", x)}
        assert all(np.array_equal(values, expected[kind][x]) for x, values in own.arrays.items())
    reader = simple.SnapshotReader(FileName=[path])
    for settings in [{"Estimator": "SPH"}, {"Estimator": "CIC", "UseInputSettings": 0}]:
        volume = outputs(simple.ParticleDensity(Input=reader, **GRID, **settings))[0]
        assert_same_field(rho.density(found, **keywords(GRID | settings)), volume)
    spectrum = outputs(simple.PowerSpectrum(Input=reader, NumberOfShells=3))[0]
    power = rho.power_spectrum(found, number_of_shells=3).power
    assert power == pytest.approx(spectrum["Power"], rel=1e-4)


def test_steps_types_arrays_and_columns_are_chosen(tmp_path):
    steps = [lammps(10 * count, [[0, 1]] * 3, "x y z", clumpy(count)) for count in (3, 5, 9)]
    (tmp_path / "dump").write_text("".join(steps))
    step = rho.read(tmp_path / "dump", time_step=-2)
    assert (len(step.positions), step.time, list(step.times)) == (5, 50, [30, 50, 90])
    assert step.periodic_box == (0, 1) * 3
    (tmp_path / "snap").write_bytes(gadget(particles()))
    stars = rho.read(tmp_path / "snap", particle_types="PartType4", point_arrays=["Id"])
    assert set(stars.arrays) == {"Id", "Mass"} and list(stars.arrays["Id"]) == [12, 13, 14]
    (tmp_path / "table").write_text("7;0,5;1;2\n8;1,250;3;4\n")
    table = rho.read(tmp_path / "table", columns="mass, x, y, z", decimal_comma=True)
    assert table.positions.tolist() == [[0.5, 1, 2], [1.25, 3, 4]] and table.periodic_box is None
    assert rho.density(table, estimator="ngp", dimensions=4).grid_mass == 15
