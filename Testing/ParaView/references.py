"""The compiled references of Testing/Benchmarks."""

import ctypes

import numpy as np
from project import BUILD


def call(name, *arguments, returns=None):
    function = getattr(ctypes.CDLL(str(BUILD / "lib" / "libbaselines.so")), name)
    function.restype = returns
    kinds = {float: ctypes.c_double, int: ctypes.c_int64, bool: ctypes.c_bool}
    return function(
        *(
            kinds[type(given)](given)
            if type(given) in kinds
            else given
            if given is None
            else given.ctypes
            for given in arguments
        )
    )


def voro_cells(positions, low, high, periodic, per_block=5.0, with_faces=True, radii=None):
    """Volumes and numbers of faces from Voro++, in a cube."""
    volumes, faces = (
        np.zeros(len(positions)),
        np.zeros(len(positions), "i4") if with_faces else None,
    )
    call(
        "voro_volumes",
        np.ascontiguousarray(positions, float),
        None if radii is None else np.ascontiguousarray(radii, float),
        len(positions),
        float(low),
        float(high),
        periodic,
        per_block,
        volumes,
        faces,
    )
    return volumes, faces
