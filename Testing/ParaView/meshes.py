"""Surfaces for the tests, and their density by other means than Rho's."""

import numpy as np
from paraview import simple
from project import data_file
from scipy.special import owens_t
from support import add_arrays, cloud, outputs, run
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkCellArray


def mesh(points, cells, kind="Polys", **cell_arrays):
    data, array = cloud(np.asarray(points, float)), vtkCellArray()
    for cell in cells:
        array.InsertNextCell(len(cell), [int(point) for point in cell])
    getattr(data, "Set" + kind)(array)
    add_arrays(data.GetCellData(), cell_arrays)
    return data


def soup(triangles, **cell_arrays):
    points = np.reshape(triangles, (-1, 3))
    return mesh(points, np.arange(len(points)).reshape(-1, 3), **cell_arrays)


def triangles_of(data):
    corners = vtk_to_numpy(data.GetPolys().GetConnectivityArray()).reshape(-1, 3)
    return vtk_to_numpy(data.GetPoints().GetData()).astype(float)[corners]


def areas_of(triangles):
    edges = triangles[:, 1:] - triangles[:, :1]
    return np.linalg.norm(np.cross(edges[:, 0], edges[:, 1]), axis=1) / 2


def synthetic(**properties):
    """The members, as a list of poly data."""
    made = run("SyntheticEnsemble", **{"Dimensions": [2] * 3, **properties}).data
    return [made.GetBlock(index) for index in range(made.GetNumberOfBlocks())]


def read_mesh(name):
    reader = simple.OpenDataFile(data_file(name))
    data = outputs(reader)[0].data
    simple.Delete(reader)
    return data


def surface_density(*inputs, proxy="SurfaceDensity", port=0, **properties):
    if "Bounds" in properties:
        properties["UseInputBounds"] = 0
    if "Bandwidth" in properties:
        properties["BandwidthSelection"] = "Manual"
    if "BandwidthMatrix" in properties:
        properties["BandwidthSelection"] = "Matrix"
    results = run(proxy, *inputs, port=None, **properties)
    assert "ERROR" not in results[0].text, results[0].text
    return results if port is None else results[port]


def grid_points(output):
    index = np.moveaxis(np.indices(output["Density"].shape), 0, -1)
    return index * output.data.GetSpacing() + output.data.GetOrigin()


def by_quadrature(triangles, points, covariance, order=40):
    """A product rule of high order, for triangles of up to some twenty sigmas."""
    nodes, weights = np.polynomial.legendre.leggauss(order)
    u, v = np.meshgrid((nodes + 1) / 2, (nodes + 1) / 2)
    weights = (np.outer(weights, weights) * u / 2).ravel()
    whiten = np.linalg.inv(np.linalg.cholesky(covariance))
    total, at = 0, points.reshape(-1, 3) @ whiten.T
    for (a, b, c), area in zip(triangles @ whiten.T, areas_of(triangles), strict=True):
        samples = np.outer(u, b - a) + np.outer(u * v, c - b)
        squares = ((at - a) ** 2).sum(1)[:, None] + (samples**2).sum(1) - 2 * (at - a) @ samples.T
        total += area * np.exp(-squares / 2) @ weights
    scale = np.linalg.det(whiten) / (2 * np.pi) ** 1.5 / areas_of(triangles).sum()
    return scale * total.reshape(points.shape[:-1])


def by_owens_t(triangles, points, sigma):
    """The paper's formula with SciPy's function, for points in general position."""
    total = 0
    for corners in triangles / sigma:
        normal = np.cross(corners[1] - corners[0], corners[2] - corners[0])
        normal /= np.linalg.norm(normal)
        inside = 0
        for start, end in zip(corners, np.roll(corners, -1, 0), strict=True):
            along = (end - start) / np.linalg.norm(end - start)
            height = (points / sigma - start) @ np.cross(normal, along)
            for corner, sign in [(end, 1), (start, -1)]:
                slope = (corner - points / sigma) @ along / height
                inside += sign * (np.arctan(slope) / (2 * np.pi) - owens_t(height, slope))
        total += inside * np.exp(-(((points / sigma - corners[0]) @ normal) ** 2) / 2)
    return total / (np.sqrt(2 * np.pi) * sigma * areas_of(triangles).sum())


def peak_error(found, expected):
    return np.abs(found - expected).max() / expected.max()


def shell_density(radius, distance, sigma):
    """The Gaussian's mean over a sphere, at a distance from its centre."""
    near, far = (np.exp(-((distance + sign * radius) ** 2) / (2 * sigma**2)) for sign in (-1, 1))
    return (near - far) / (4 * np.pi * radius * distance * np.sqrt(2 * np.pi) * sigma)


def spheres_score(radii, sigma, shares):
    squared = shell_density(radii[:, None], radii, np.sqrt(2) * sigma)
    others = shell_density(radii[:, None], radii, sigma) * (1 - np.eye(len(radii)))
    return shares @ squared @ shares - 2 * (shares / (1 - shares)) @ others @ shares


def polylines(*paths, **cell_arrays):
    ends = np.cumsum([len(path) for path in paths])
    cells = [range(end - len(path), end) for path, end in zip(paths, ends, strict=True)]
    return mesh(np.concatenate(paths), cells, "Lines", **cell_arrays)


def circle(radius, sides=180):
    """Around the z axis."""
    turns = np.linspace(0, 2 * np.pi, sides + 1)
    return radius * np.c_[np.cos(turns), np.sin(turns), 0 * turns]
