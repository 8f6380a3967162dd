"""Seeded particles, and the settings that the tests sweep."""

from itertools import product

import numpy as np
from scipy.spatial import cKDTree
from scipy.spatial.transform import Rotation

ESTIMATORS = ["TESS", "SPH", "ACIC", "CIC", "NGP", "TSC", "PCS"]
PLAIN = [{"Estimator": name} for name in ESTIMATORS]
BOTH_TESSELLATORS = [*PLAIN, {"Estimator": "TESS", "Tessellator": "Qhull"}]
VARIANTS = [
    *BOTH_TESSELLATORS,
    {"Estimator": "TESS", "OuterCells": "Clip To Box"},
    {"Estimator": "TESS", "OuterCells": "Discard"},
    {"Estimator": "SPH", "Kernel": "Cubic Spline", "Neighbors": 12},
    {"Estimator": "SPH", "Kernel": "Wendland C2", "Neighbors": 20},
    {"Estimator": "ACIC", "Weighting": "Linear", "Neighbors": 9},
    {"Estimator": "ACIC", "Weighting": "Uniform", "Neighbors": 5},
]
TIE_SHIFT = np.array([0.0043, 0.0023, 0.001])  # in spacings, where TESS decides who owns a point
TURN = Rotation.from_rotvec([0.3, -0.8, 0.5]).as_matrix()
UNIT_BOX = [0, 1, 0, 1, 0, 1]
PERIODIC = {"Periodic": [1, 1, 1], "PeriodicBox": UNIT_BOX}


def name_of(settings):
    return "-".join(str(value).replace(" ", "") for value in settings.values())


def clumpy(count, seed=0):
    """Particles in the unit box: half even, a loose clump and a tight one."""
    random = np.random.default_rng(seed)
    widths = random.choice([0.07, 0.01], (count // 2, 1))
    clumps = np.where(widths > 0.05, 0.35, 0.7) + widths * random.normal(size=(count // 2, 3))
    return np.r_[random.random((count - count // 2, 3)), clumps.clip(0.001, 0.999)]


def neighbor_radii(positions, periods):
    """The distances to the 32nd neighbours, periodic images included. An open axis has a period of 0."""
    shifts = np.reshape(list(product(*({-side, 0, side} for side in periods))), (-1, 1, 3))
    return cKDTree((positions + shifts).reshape(-1, 3)).query(positions, [33])[0][:, 0]


def cubic_lattice(side):
    return np.indices((side,) * 3).reshape(3, -1).T * 1.0


def on_a_sphere(count, seed=0):
    directions = np.random.default_rng(seed).normal(size=(count, 3))
    return directions / np.linalg.norm(directions, axis=1)[:, None]
