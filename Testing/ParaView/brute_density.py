"""The estimators' definitions, particle by particle and point by point."""

import itertools

import numpy as np
from samples import TIE_SHIFT
from scipy.spatial import ConvexHull, HalfspaceIntersection, cKDTree

SPLINE_ORDERS = {"NGP": 1, "CIC": 2, "TSC": 3, "PCS": 4}
KERNELS = {
    "Gaussian": lambda q: np.exp(-4.5 * q**2),
    "Cubic Spline": lambda q: np.where(q < 0.5, 1 - 6 * q**2 + 6 * q**3, 2 * (1 - q) ** 3),
    "Wendland C2": lambda q: (1 - q) ** 4 * (1 + 4 * q),
}
WEIGHTINGS = {"Gaussian": KERNELS["Gaussian"], "Linear": lambda u: 1 - u, "Uniform": np.ones_like}


def spline(order, t):
    if order == 1:
        return ((t > -0.5) & (t <= 0.5)) * 1.0
    below, above = spline(order - 1, t + 0.5), spline(order - 1, t - 0.5)
    return ((order / 2 + t) * below + (order / 2 - t) * above) / (order - 1)


class BruteForce:
    def __init__(
        self,
        positions,
        Dimensions,
        Bounds=None,
        Periodic=(0, 0, 0),
        PeriodicBox=(0, 1) * 3,
        **options,
    ):
        self.options, self.size = options, np.array(Dimensions)
        self.periodic = np.array(Periodic, bool)
        low, high = np.reshape(PeriodicBox, (3, 2)).T
        self.period = np.where(self.periodic, high - low, 0)
        self.x = np.where(self.periodic, low + np.mod(positions - low, high - low), positions)
        if Bounds is None:
            self.origin = np.where(self.periodic, low, self.x.min(0))
            self.spacing = np.where(
                self.periodic, self.period / self.size, np.ptp(self.x, axis=0) / (self.size - 1)
            )
        else:
            self.origin = np.array(Bounds[::2], float)
            self.spacing = (Bounds[1::2] - self.origin) / (self.size - 1)
        at = (self.x - self.origin) / self.spacing
        self.first = np.where(self.periodic, -np.inf, np.minimum(0, np.floor(at.min(0) + 1e-6)))
        self.last = np.where(
            self.periodic, np.inf, np.maximum(self.size - 1, np.ceil(at.max(0) - 1e-6))
        )
        steps = [range(-2, 3) if flag else [0] for flag in self.periodic]
        self.shifts = np.array(list(itertools.product(*steps))) * self.period
        self.images = (self.x + self.shifts[:, None]).reshape(-1, 3)
        self.tree = cKDTree(self.images)
        self.outer = options.get("OuterCells", "Clip To Hull")
        is_clipped = options["Estimator"] == "TESS" and self.outer == "Clip To Hull"
        self.hull = ConvexHull(self.x).equations if is_clipped and not self.periodic.any() else None

    def cell_corners(self, x):
        offsets = self.images - x
        offsets = offsets[(offsets != 0).any(axis=1)]
        offsets = offsets[np.argsort((offsets**2).sum(1))[:600]]
        walls = np.c_[np.r_[np.eye(3), -np.eye(3)], np.full(6, -100 * np.ptp(self.images))]
        planes = np.r_[np.c_[offsets, -0.5 * (offsets**2).sum(1)], walls]
        return x + HalfspaceIntersection(planes, np.zeros(3)).intersections

    def window(self, index, shift):
        """The reach in spacings, and the weight as a function of the offset in spacings."""
        estimator, x = self.options["Estimator"], self.x[index]
        neighbors = self.options.get("Neighbors", 32)
        if estimator in SPLINE_ORDERS:
            return 2, lambda t: spline(SPLINE_ORDERS[estimator], t).prod(1)
        if estimator == "SPH":
            radius = np.sort(np.linalg.norm(self.images - x, axis=1))[: neighbors + 1][-1]
            radius = self.options["radii"][index] if "radii" in self.options else radius
            kernel = KERNELS[self.options.get("Kernel", "Gaussian")]

            def ball(t):
                q = np.linalg.norm(t * self.spacing, axis=1) / radius
                return np.where(q < 1, kernel(q), 0)

            return (radius / self.spacing, ball) if radius >= self.spacing.max() else (1, None)
        if estimator == "ACIC":
            cells = np.floor((self.images + shift - self.origin) / self.spacing)
            own = np.floor((x + shift - self.origin) / self.spacing)
            k = np.sort(np.abs(cells - own).max(1))[:neighbors][-1]
            shape = WEIGHTINGS[self.options.get("Weighting", "Gaussian")]
            return k + 1, (
                lambda t: (shape(abs(t) / (k + 1)) * (abs(t) < k + 1)).prod(1)
            ) if k else None
        corners = self.cell_corners(x)
        outside = (corners < self.x.min(0)) | (corners > self.x.max(0))
        if self.outer == "Discard" and (outside & ~self.periodic).any():
            return None, None
        reach = np.minimum(
            np.abs(corners - x).max(0), np.where(self.periodic, self.period / 2, np.inf)
        )
        return reach / self.spacing + 1, lambda t: self.owns(x, t)

    def owns(self, x, offsets):
        nearest = self.tree.query(x + (offsets + TIE_SHIFT) * self.spacing)[1]
        owned = (self.images[nearest] == x).all(1)
        if self.hull is not None:
            heights = (x + offsets[owned] * self.spacing) @ self.hull[:, :3].T + self.hull[:, 3]
            owned[owned] = (heights <= 0.001 * self.spacing.min()).all(1)
        return owned * 1.0

    def spread(self, at, reach, weigh):
        first, last = (
            np.maximum(np.floor(at - reach), self.first),
            np.minimum(np.ceil(at + reach), self.last),
        )
        points = np.indices((last - first + 1).astype(int)).reshape(3, -1).T + first.astype(int)
        weights = weigh(points - at) if weigh else np.zeros(1)
        if weights.sum() == 0:
            return self.spread(at, 1, lambda t: spline(2, t).prod(1))
        shown = ((points >= 0) & (points < self.size)).all(1)
        return tuple(points[shown].T), weights[shown] / weights.sum()

    def deposit(self, amounts):
        """Spreads [particles, channels] amounts into an array [x, y, z, channels]."""
        grid = np.zeros((*self.size, amounts.shape[1]))
        for index, x in enumerate(self.x):
            reach, weigh = self.window(index, 0)
            for shift in [] if reach is None else self.shifts:
                at = (x + shift - self.origin) / self.spacing
                is_near = (at + reach + 3 > 0).all() and (at - reach - 2 < self.size).all()
                if is_near and self.options["Estimator"] == "ACIC":  # Each image has its own box.
                    reach, weigh = self.window(index, shift)
                if (at + reach + 1 > 0).all() and (at - reach < self.size).all():
                    points, weights = self.spread(at, reach, weigh)
                    grid[points] += weights[:, None] * amounts[index]
        return grid


def brute_masses(positions, masses=None, **options):
    masses = np.ones(len(positions)) if masses is None else masses
    return BruteForce(positions, **options).deposit(masses[:, None])[..., 0]
