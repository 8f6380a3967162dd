"""Peers for images, tessellations and spectra, for peers.py."""

import ctypes
import subprocess
import sys
import sysconfig
from pathlib import Path

import numpy as np


def sphviewer(positions, radii, side):
    import sphviewer2

    columns = [*positions.T.astype(float).copy(), radii.astype(float), np.ones(len(radii))]
    # Its h is half the radius of support.
    columns[3] /= 2
    return lambda: sphviewer2.render(*columns, 1.0, r_max=int(np.log2(side)), num_threads=2)[0].T


def vortrace(positions, densities, side):
    import vortrace as package

    def job():
        cloud = package.ProjectionCloud(positions, densities, [0.0, 1.0] * 3, periodic=True)
        return cloud.grid_projection([0.0, 1.0], side, [0.0, 1.0], None)

    return job


def geogram(positions):
    site, library = Path(sysconfig.get_path("purelib")), Path(sys.prefix, "geogram_volumes.so")
    if not library.exists():
        threads = next(site.glob("geogram.libs/libtbb*"))
        source = Path(__file__).with_name("geogram_volumes.cxx")
        flags = ["-O3", "-std=c++17", "-fopenmp", "-fPIC", "-shared", f"-I{site}/include/geogram1"]
        links = [site / "lib64" / "libgeogram.a", threads, f"-Wl,-rpath,{threads.parent}"]
        subprocess.run(["c++", *flags, source, *links, "-o", library], check=True)
    function, volumes = ctypes.CDLL(str(library)).geogram_volumes, np.empty(len(positions))

    def job():
        function(positions.ctypes, ctypes.c_long(len(positions)), volumes.ctypes)
        return volumes

    return job


def ovito(positions):
    from ovito.data import DataCollection
    from ovito.modifiers import VoronoiAnalysisModifier

    data = DataCollection()
    data.create_particles(count=len(positions)).create_property("Position", data=positions)
    data.create_cell(np.eye(3, 4), pbc=(True,) * 3)

    def job():
        own = data.clone()
        own.apply(VoronoiAnalysisModifier())
        return np.array(own.particles["Atomic Volume"])

    return job


def meshoid(positions, radii, side, projected, periodic):
    from meshoid.grid_deposition import GridSurfaceDensity

    particles = np.ones(len(radii)), positions.astype(float), radii.astype(float)
    box = {"box_size": 1.0} if periodic else {}
    return lambda: GridSurfaceDensity(*particles, np.full(3, 0.5), 1.0, side, **box)


def flower(positions):
    """vtkVoronoiFlower3D's fastest mode, which builds the cells and keeps nothing."""
    import vtk
    from vtk.util.numpy_support import numpy_to_vtk

    vtk.vtkSMPTools.SetBackend("STDThread")
    vtk.vtkSMPTools.Initialize(2)
    points, data = vtk.vtkPoints(), vtk.vtkPolyData()
    points.SetData(numpy_to_vtk(positions, deep=True))
    data.SetPoints(points)

    def job():
        cells = vtk.vtkVoronoiFlower3D()
        cells.SetInputData(data)
        cells.SetOutputTypeToSpeedTest()
        cells.Update()
        return 0

    return job


def rfftn(side):
    from scipy import fft

    values = np.random.default_rng(0).random((side,) * 3, "f4")
    return lambda: fft.rfftn(values, workers=2).size


def abacusutils_spectrum(positions, side):
    from abacusnbody.analysis.power_spectrum import calc_power

    options = {"nmesh": side, "paste": "TSC", "interlaced": True, "compensated": True}
    return lambda: np.array(calc_power(positions, 1.0, side // 2, nthread=2, **options)["power"])
