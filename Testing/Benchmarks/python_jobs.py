"""What the Python package adds to a call of librho."""

import ctypes
import sys
from types import SimpleNamespace

import numpy as np
from binding import rho
from measuring import middle_runs, row, seconds

TURNS = 51  # The difference is much smaller than a shared machine's noise.


def bare_call(positions, estimator, side):
    """The C function, on this thread, with its arguments ready."""
    c = sys.modules["rho._c"]
    views = tuple(
        c.rho_array(positions.ctypes.data + 4 * axis, c.RHO_FLOAT, 3) for axis in range(3)
    )
    particles = c.rho_particles(len(positions), views, uniform_mass=1)
    grid, options, result = c.rho_grid_defaults(), c.rho_density_defaults(), c.rho_density()
    grid.dimensions, options.estimator = (side,) * 3, getattr(c, f"RHO_{estimator.upper()}")
    context = ctypes.c_void_p(c.rho_context_create())

    def call():
        assert c.rho_particle_density(context, particles, grid, options, result) == c.RHO_OK
        c.rho_density_free(result)

    return call


def python(full):
    side, share = (256, 1) if full else (128, 8)
    for estimator, count in [("cic", 10_000_000), ("sph", 250_000), ("tess", 100_000), ("cic", 8)]:
        positions = np.random.default_rng(0).random((count // share, 3), "f4")
        own = side if count > 8 else 4
        calls = [
            lambda: rho.density(positions, estimator=estimator, dimensions=own),  # noqa: B023
            bare_call(positions, estimator, own),
        ]
        timed = (lambda call=call: SimpleNamespace(seconds=seconds(call, 1)) for call in calls)
        package, bare = (run.seconds for run in middle_runs(*timed, turns=TURNS))
        job = f"{estimator.upper()}, {len(positions):,} uniform on {own}^3"
        row(
            job,
            f"{1e3 * package:.4g} ms",
            f"librho {1e3 * bare:.4g} ms",
            bare / package,
            "0.95" * (count > 8),
        )
