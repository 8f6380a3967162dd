"""Checks of Rho with PyVista, which run in the environment that has it. Takes a snapshot."""

import gc
import sys

import numpy as np
import pyvista
import rho

X = np.random.default_rng(0).random((300, 3))


def a_turned_image_has_each_value_at_its_place():
    field = rho.density(
        X, projection_normal=[1, 2, 3], averaged_arrays={"V": X}, dimensions=[9, 7, 5]
    )
    image = field.to_pyvista()
    index = np.ravel_multi_index((3, 2, 0), (9, 7, 1), order="F")
    place = field.origin + field.direction @ np.multiply((3, 2, 0), field.spacing)
    assert np.allclose(image.points[index], place)
    assert image["Density"][index] == field.values[3, 2, 0] > 0
    assert np.array_equal(image["V"][index], field.averages["V"][3, 2, 0])


def an_image_outlives_its_field():
    image = rho.density(X, dimensions=64, periodic_box=[0, 1] * 3).to_pyvista()
    gc.collect()
    rho.density(2 * X, dimensions=64)
    assert np.isclose(image["Density"].mean(), 300)
    assert np.allclose(
        rho.power_spectrum(image).power,
        rho.power_spectrum(rho.density(X, dimensions=64, periodic_box=[0, 1] * 3)).power,
    )


def a_cloud_is_particles_with_arrays():
    cloud = pyvista.PolyData(X)
    cloud["Weight"] = X[:, 0]
    found = rho.density(cloud, mass="Weight", dimensions=8)
    assert np.allclose(found.values, rho.density(X, mass=X[:, 0], dimensions=8).values)
    local = rho.local_density(cloud).to_pyvista()
    assert np.allclose(local["Density"], rho.local_density(X).density)
    kept = rho.poisson_disk_thin(cloud, radius=0.2)
    assert np.array_equal(kept.to_pyvista().points, X[kept.indices])


def a_snapshot_keeps_what_it_declares():
    snapshot = rho.read(sys.argv[1])
    options = {"estimator": "sph", "dimensions": 8}
    found, expected = (rho.density(x, **options) for x in (snapshot.to_pyvista(), snapshot))
    assert all(found.periodic) and found.species == expected.species
    assert np.allclose(found.values, expected.values)


def meshes_of_quads_are_surfaces_and_regions():
    cube = pyvista.Cube()
    skin = rho.poisson_disk_surface(cube, radius=0.1).to_pyvista()
    assert np.allclose(np.abs(skin.points).max(axis=1), 0.5)
    assert np.allclose(skin["Normals"], cube.cell_normals[skin["CellId"]])
    inside = rho.poisson_disk_fill(cube, radius=0.1).points
    assert np.abs(inside).max() <= 0.5 and 700 < len(inside) < 1000
    spheres = [pyvista.Sphere(radius) for radius in (0.5, 0.6)]
    options = {"bandwidth": 0.1, "dimensions": 12}
    expected = rho.surface_density([(x.points, x.regular_faces) for x in spheres], **options)
    for given in (spheres, pyvista.MultiBlock(spheres)):
        assert np.allclose(rho.surface_density(given, **options).values, expected.values)


a_turned_image_has_each_value_at_its_place()
an_image_outlives_its_field()
a_cloud_is_particles_with_arrays()
a_snapshot_keeps_what_it_declares()
meshes_of_quads_are_surfaces_and_regions()
