"""What plot() draws and save() writes, as Matplotlib and Astropy see it."""

import copy
import pickle

import matplotlib.pyplot as plt
import numpy as np
import pytest
from astropy import units
from astropy.io import fits
from astropy.wcs import WCS
from binding import rho
from forecasts import blobs, storm_tracks
from galaxies import CENTER, DRIFT, SPEED, SPIN, write_galaxy
from samples import clumpy

plt.switch_backend("agg")
ACROSS = np.array([1.0, 2.0, 0.0]) / 5**0.5


@pytest.fixture(autouse=True)
def closed_figures():
    yield
    plt.close("all")


@pytest.fixture(scope="module")
def gas(tmp_path_factory):
    path = write_galaxy(tmp_path_factory.mktemp("galaxy") / "galaxy.hdf5")
    return rho.read(path, units="physical").types["gas"]


def mapped(gas, **view):
    return rho.density(
        gas,
        estimator="sph",
        projection_center=CENTER,
        bounds=[-20, 20, -10, 10, -20, 20],
        bounds_are="cell edges",
        dimensions=[40, 20, 40],
        averaged_arrays=["Temperature", "Velocity", "Density"],
        compute_dispersion=True,
        **view,
    )


def drawn(ax):
    ax.figure.canvas.draw()
    (image,) = ax.images
    return image, image.colorbar.ax.get_ylabel()


def test_a_map_has_its_units_and_is_about_its_centre(gas):
    image = mapped(gas, projection_normal=SPIN)
    shown, label = drawn(ax := image.plot())
    assert (ax.get_xlabel(), label) == ("x' (kpc)", "Density (Msun / kpc^2)")
    assert shown.get_extent() == pytest.approx([-20, 20, -10, 10])
    assert np.array_equal(shown.get_array(), image.image) and shown.norm.vmin > 0
    shown, label = drawn(image.plot("Temperature", vmax=1e7, cmap="gray"))
    assert label == "Temperature (K)" and shown.norm.vmax == 1e7 and shown.cmap.name == "gray"
    assert np.array_equal(shown.get_array().filled(0), image.averages["Temperature"].image)
    assert drawn(image.averages["Density"].plot())[1] == "InputDensity (Msun / kpc^3)"
    with pytest.raises(rho.InputError, match="VelocityDispersion"):
        image.plot("Speed")


@pytest.mark.parametrize("turn_vectors", [False, True])
def test_the_receding_side_of_a_disc_is_red(gas, turn_vectors):
    image = mapped(gas, projection_normal=ACROSS, projection_up=SPIN, turn_vectors=turn_vectors)
    shown, label = drawn(image.plot("Velocity"))
    assert label == "Velocity, receding (km / s)"
    assert (shown.norm.vmin + shown.norm.vmax) / 2 == pytest.approx(-DRIFT @ ACROSS, abs=10)
    left, right = shown.get_array()[10, [10, 29]] + DRIFT @ ACROSS
    assert -SPEED < left < -0.7 * SPEED and 0.7 * SPEED < right < SPEED
    red, _, blue, _ = shown.to_rgba(shown.get_array())[10, 29]
    assert red > blue
    assert ("line of sight" in drawn(image.plot("VelocityDispersion"))[1]) == turn_vectors


@pytest.mark.parametrize(
    ("axis", "sight"), [("x", [-1, 0, 0]), ("y", [0, 1, 0]), ("z", [0, 0, -1])]
)
def test_the_line_of_sight_follows_from_the_images_axes(axis, sight):
    vectors = {"v": np.tile([1.0, 2.0, 3.0], (300, 1))}
    image = rho.density(clumpy(300), projection=axis, dimensions=8, averaged_arrays=vectors)
    assert drawn(image.plot("v"))[0].get_array().mean() == pytest.approx(np.dot(sight, [1, 2, 3]))


def test_averages_are_still_arrays(gas):
    means = mapped(gas, projection="z").averages["Velocity"]
    assert means.image.shape == (20, 40, 3) and np.array_equal(means.image[3, 5], means[5, 3, 0])
    assert type(2 * means) is type(means[0]) is np.ndarray and np.isscalar(means.sum())
    for twin in (pickle.loads(pickle.dumps(means)), copy.deepcopy(means), copy.copy(means)):
        assert twin.units == "km / s" and np.array_equal(twin.image, means.image)


def test_every_result_has_a_picture():
    x, tracks, fields = clumpy(400), storm_tracks(0, (5, 3, 1))[0], blobs(9, (14, 11), 0)
    volume = rho.density(x, dimensions=12, averaged_arrays={"$\\bad{$": x[:, 0]})
    lens = rho.lensing_maps(rho.density(x, projection="z", dimensions=32), critical_density=900)
    for ax, count, artists in [
        (volume.plot(), 1, "images"),
        (volume.plot("$\\bad{$"), 1, "images"),
        (rho.Field(np.zeros((4, 5))).plot(), 1, "images"),
        (lens.plot(), 2 * len(lens.critical_curves), "lines"),
        (lens.plot("Magnification"), 1, "images"),
        (lens.shear.plot(component=1), 1, "images"),
        (rho.local_density(x).plot(), 1, "collections"),
        (rho.voronoi_cells(x).plot(), 1, "collections"),
        (rho.poisson_disk(bounds=[0, 1, 0, 1], radius=0.1).plot(), 1, "collections"),
        (rho.power_spectrum(volume).plot(), 1, "lines"),
        (rho.surface_density(tracks, bandwidth=1, dimensions=32).plot(), 1, "images"),
        (rho.ensemble_clusters(tracks, bandwidth=1, dimensions=32).plot(), 8, "lines"),
        (rho.ensemble_probability(fields, isovalue=0).plot(), 1, "images"),
        (rho.contour_boxplot(fields, isovalue=0).plot(), 1, "images"),
    ]:
        ax.figure.canvas.draw()
        assert len(getattr(ax, artists)) == count > 0
    assert np.allclose(drawn(volume.plot())[0].get_array(), volume.values.mean(axis=2).T)


@pytest.mark.parametrize("precision", ["double", "float"])
@pytest.mark.parametrize("view", [{"projection_normal": SPIN}, {"projection": "y"}, {}])
def test_fits(gas, view, precision, tmp_path):
    image = mapped(gas, output_precision=precision, **view)
    image.save(tmp_path / "map.fits")
    with fits.open(tmp_path / "map.fits") as file:
        file.verify("exception")
        assert np.array_equal(file[0].data, image.values.T.squeeze())
        assert np.array_equal(file["Velocity"].data, image.averages["Velocity"].T.squeeze())
        assert np.array_equal(
            file["TemperatureDispersion"].data, image.dispersions["Temperature"].T.squeeze()
        )
        assert file[0].header["REDSHIFT"] == pytest.approx(1.5) and file[1].header["HUBBLE"] == 0.7
        unit = units.Unit(file[0].header["BUNIT"], format="fits")
        assert unit == units.Msun / units.kpc ** file[0].data.ndim
        corner = WCS(file[0].header).pixel_to_world(*[-0.5] * file[0].data.ndim)
        sides = np.array([20, 10, 20])[np.array(image.values.shape) > 1]
        assert [one.to_value("kpc") for one in corner] == pytest.approx(-sides)


@pytest.mark.parametrize("turn", [False, True])
def test_fits_names_the_axes_of_its_vectors(gas, turn, tmp_path):
    view = {"projection_normal": SPIN, "projection_center": CENTER, "bounds": [-9, 9] * 3}
    image = rho.density(gas, dimensions=4, averaged_arrays="Velocity", turn_vectors=turn, **view)
    image.averages["Velocity"].save(tmp_path / "a.fits")
    values, header = fits.getdata(tmp_path / "a.fits", header=True)
    third = {"IMAGE": SPIN, "SNAPSHOT": [0, 0, 1]}[header["VECTORS"]]
    assert values[2].mean() == pytest.approx(DRIFT @ third, abs=20)


@pytest.mark.parametrize("estimator", ["sph", "tess"])
def test_maps_of_parts_add_up_where_the_others_have_no_mass(gas, estimator):
    view = {"projection": "z", "dimensions": 12, "use_input_box": False, "estimator": estimator}
    view |= {"use_input_lengths": False} if estimator == "sph" else {}
    is_hot = gas["Temperature"] > 1e5
    hot, cold, whole = (
        rho.density(gas, mass=gas["Mass"] * x, **view) for x in (is_hot, ~is_hot, 1)
    )
    assert hot.values + cold.values == pytest.approx(whole.values, rel=1e-5)


def test_a_colour_bar_shows_that_values_lie_beyond_it():
    field = rho.Field(np.arange(6.0).reshape(2, 3))
    for ends, arrows in [((0, 5), "neither"), ((1, 5), "min"), ((0, 4), "max"), ((1, 4), "both")]:
        assert field.plot(vmin=ends[0], vmax=ends[1]).images[0].colorbar.extend == arrows


def test_a_lens_in_a_file_and_with_a_critical_density_of_another_unit(gas, tmp_path):
    image = mapped(gas, projection_normal=SPIN)
    lens = rho.lensing_maps(image, critical_density=5e7)
    lens.save(tmp_path / "a.fits")
    header = fits.getheader(tmp_path / "a.fits")
    assert (header["SIGMA_CR"], header["R_EIN"]) == (5e7, lens.einstein_radius)
    with pytest.warns(UserWarning, match="in the image's unit"):
        rho.lensing_maps(image, critical_density=1)


def test_a_file_that_cannot_be_written_leaves_nothing(tmp_path):
    field = rho.Field(np.arange(6).reshape(2, 3), name="it's \u00e9" * 20)
    (tmp_path / "taken.fits").mkdir()
    for name, cause in [("a.txt", "format"), ("no/a.fits", "No such"), ("taken.fits", "directory")]:
        with pytest.raises(rho.InputError, match=cause):
            field.save(tmp_path / name)
    assert [path.name for path in tmp_path.iterdir()] == ["taken.fits"]
    field.save(tmp_path / "a.fits")
    values, header = fits.getdata(tmp_path / "a.fits", header=True)
    assert np.array_equal(values, field.values.T) and header["EXTNAME"].startswith("it's ??it's")


def test_a_critical_density_must_have_the_images_unit(tmp_path):
    snapshot, critical = rho.read(write_galaxy(tmp_path / "a.hdf5")), rho.critical_density(0.3, 2)
    with pytest.raises(rho.InputError, match="physical"):
        rho.lensing_maps(
            rho.density(snapshot, projection="z", dimensions=8), critical_density=critical
        )
    plane = rho.density(snapshot, bounds=[0, 50, 0, 50, 1, 1], dimensions=8)
    with pytest.raises(rho.InputError, match="projected image"):
        rho.lensing_maps(plane, critical_density=1)
